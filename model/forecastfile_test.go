package model_test

import (
	"bytes"
	"regexp"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/freshet-hydro/freshet/model"
)

func TestAForecasterSavedAgainByAnEditorResumes(t *testing.T) {
	weather, obs := gaugedRecord(t, 20)
	saved := savedBytes(t, fedForecaster(t, snowyBasin(), weather, obs))
	for _, as := range []encoding.Encoding{unicode.UTF8BOM, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)} {
		f, err := model.ReadForecaster(snowyBasin(), transform.NewReader(bytes.NewReader(saved), as.NewEncoder()))
		if err != nil || !bytes.Equal(savedBytes(t, f), saved) {
			t.Errorf("%v: it did not resume as it was: %v", as, err)
		}
	}
}

func TestAForecasterWithImpossibleValuesIsRefusedOnReading(t *testing.T) {
	weather, obs := gaugedRecord(t, 20)
	saved := savedBytes(t, fedForecaster(t, snowyBasin(), weather, obs))
	for before, want := range map[string]string{`Linear.K":`: "K is -5", `"weather":\[\[`: "past weather"} {
		damaged := regexp.MustCompile("("+before+")[^,]*").ReplaceAll(saved, []byte("${1}-5"))
		_, err := model.ReadForecaster(snowyBasin(), bytes.NewReader(damaged))
		errorContains(t, err, want)
	}
}
