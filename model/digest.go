package model

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"hash"
	"math"

	"github.com/freshet-hydro/freshet"
)

// digest identifies a calibration for its journal. What goes into it is part
// of the stored format: a change would turn away the journals that users hold.
type digest struct {
	hash    hash.Hash
	scratch [8]byte
}

// problemID covers the data, the metric and the warm-up. The model is left to
// the journal, which compares the free parameters and checks that a recorded
// trial still gives its loss; so a field that a later release adds to a
// process does not change the identity.
func problemID(identify func(*digest), settings FitSettings) string {
	d := &digest{hash: sha256.New()}
	identify(d)
	d.text(orNSE(settings.Metric).Name)
	d.integer(int64(settings.Warmup))
	return hex.EncodeToString(d.hash.Sum(nil))
}

func (d *digest) integer(n int64) {
	binary.LittleEndian.PutUint64(d.scratch[:], uint64(n))
	d.hash.Write(d.scratch[:])
}

func (d *digest) floats(values ...float64) {
	for _, v := range values {
		if math.IsNaN(v) {
			v = math.NaN() // one bit pattern for all
		}
		d.integer(int64(math.Float64bits(v)))
	}
}

func (d *digest) text(s string) {
	d.integer(int64(len(s)))
	d.hash.Write([]byte(s))
}

func (d *digest) weather(weather []freshet.Weather) {
	d.integer(int64(len(weather)))
	for i := range weather {
		w := &weather[i]
		d.integer(w.Time.Unix())
		d.integer(int64(w.Step))
		d.floats(w.Precip, w.PET, w.Temp, w.TempMax)
	}
}
