package model

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/fields"
	"github.com/freshet-hydro/freshet/internal/screen"
	"github.com/freshet-hydro/freshet/snow"
)

// A Recipe is a ready-made model of one basin together with the way to
// calibrate it, for programs that choose a model by name. A caller may write
// their own.
type Recipe struct {
	Name  string // short and lower case, as a flag takes it
	Title string // one line, for people

	// New returns the model in its starting state. It may take the climate from the
	// weather, which may be nil for a model that a snapshot is about to be restored into.
	New func(weather []freshet.Weather) freshet.Process

	Free   []Free // what to calibrate; see [NewSpace] for the default
	Budget int    // the most trials; 0 leaves it to package calibrate

	needsPET bool // without PET the model would not evaporate, yet would still calibrate
}

// Recipes lists the ready-made models of one basin, with [Default] first.
func Recipes() []Recipe {
	return []Recipe{Default(), gr4jRecipe(), fiveTankRecipe(), fraserRecipe()}
}

// freePaths frees each path over the range of its tag.
func freePaths(paths ...string) []Free {
	free := make([]Free, len(paths))
	for i, path := range paths {
		free[i].Path = path
	}
	return free
}

func fraserRecipe() Recipe {
	return Recipe{
		Name: "fraser", Title: "Snowmelt of Pipes, Quick and Russell, on five nominal bands 300 m apart", Budget: 3000,
		New: func(weather []freshet.Weather) freshet.Process {
			var bands []snow.Band
			for elevation := -600.0; elevation <= 600; elevation += 300 {
				bands = append(bands, snow.Band{Elevation: elevation, Area: 1})
			}
			basin := Fraser(bands, 0)
			if screen.Summer(weather, time.January) > 1 {
				basin.Process.(Stack)[0].(*snow.Snowline).Winter = time.July
			}
			return basin
		},
	}
}

// RecipeNamed returns one of [Recipes]. An empty name means [Default].
func RecipeNamed(name string) (Recipe, error) {
	var names []string
	for _, recipe := range Recipes() {
		if name == "" || strings.EqualFold(name, recipe.Name) {
			return recipe, nil
		}
		names = append(names, recipe.Name)
	}
	return Recipe{}, fmt.Errorf("model: there is no model called %q; choose from %s", name, strings.Join(names, ", "))
}

// RecipeFor makes a recipe of any process, which is cloned as it is now. If it has
// the structure of one of [Recipes], it takes that one's title, Free and Budget.
func RecipeFor(process freshet.Process) Recipe {
	recipe := Recipe{Name: "custom", Title: "Custom model"}
	for _, known := range Recipes() {
		if saved, err := Snapshot(known.New(nil)); err == nil && fields.Matches(process, saved) {
			recipe = known
		}
	}
	process = Clone(process)
	recipe.New = func([]freshet.Weather) freshet.Process { return Clone(process) }
	return recipe
}

// Fit builds the model and calibrates it as the function [Fit] does. The
// recipe's Free and Budget apply where the settings give none.
func (r Recipe) Fit(ctx context.Context, weather []freshet.Weather, obs []float64, settings FitSettings) (*Fitted[freshet.Process], error) {
	return r.fit(ctx, weather, len(weather), obs, settings)
}

// fit builds the model for all of the weather, and calibrates it on the steps before end.
func (r Recipe) fit(ctx context.Context, weather []freshet.Weather, end int, obs []float64, settings FitSettings) (*Fitted[freshet.Process], error) {
	if r.New == nil {
		return nil, fmt.Errorf("model: the recipe %q has no New function", r.Name)
	}
	if _, err := checkWeather(weather); err != nil {
		return nil, err
	}
	if r.needsPET && !slices.ContainsFunc(weather, func(w freshet.Weather) bool { return w.PET > 0 }) {
		return nil, fmt.Errorf("model: %q needs PET, which is 0 throughout the weather; evaporation.FillOudin estimates it", r.Name)
	}
	if len(settings.Free) == 0 {
		settings.Free = r.Free
	}
	settings.Search.Budget = cmp.Or(settings.Search.Budget, r.Budget)
	return Fit(ctx, r.New(weather), weather[:end], obs, settings)
}
