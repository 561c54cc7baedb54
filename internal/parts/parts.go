// Package parts holds what every composition does with the stores inside it.
package parts

import (
	"errors"
	"fmt"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/fields"
)

// Err returns the failure that a store keeps, if it is of a kind that can fail.
func Err(store freshet.Store) error {
	if fallible, ok := store.(interface{ Err() error }); ok {
		return fallible.Err()
	}
	return nil
}

// FirstErr returns the first failure among stores.
func FirstErr[S freshet.Store](stores ...S) error {
	for _, store := range stores {
		if err := Err(store); err != nil {
			return err
		}
	}
	return nil
}

// Validate validates a store that must be there.
func Validate(store freshet.Store, step time.Duration) error {
	if fields.IsNil(store) {
		return errors.New("it is nil")
	}
	return store.Validate(step)
}

// ValidateEach validates the elements of a list, such as "model.Stack".
func ValidateEach[S freshet.Store](list string, stores []S, step time.Duration) error {
	for i, store := range stores {
		if err := Validate(store, step); err != nil {
			return fmt.Errorf("%s[%d]: %w", list, i, err)
		}
	}
	return nil
}

// Stored adds up the water in stores.
func Stored[S freshet.Store](stores []S) (sum float64) {
	for _, store := range stores {
		sum += store.Stored()
	}
	return sum
}
