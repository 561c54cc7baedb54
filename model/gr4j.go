package model

import (
	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/reservoir"
	"github.com/freshet-hydro/freshet/snow"
)

// GR4J returns CemaNeige above GR4J, in airGR's starting state and with
// middling parameters. It runs at a daily step only. annualSnowfall is in mm a
// year; see [snow.AnnualSnowfall].
func GR4J(annualSnowfall float64) Stack {
	return Stack{
		&snow.CemaNeige{Inertia: 0.25, Factor: 3, AnnualSnowfall: annualSnowfall},
		&reservoir.GR4J{X1: 350, X2: 0, X3: 90, X4: 1.7, Production: 0.3, Routing: 0.5},
	}
}

func gr4jRecipe() Recipe {
	return Recipe{
		Name: "gr4j", Title: "CemaNeige and GR4J", needsPET: true,
		New: func(weather []freshet.Weather) freshet.Process { return GR4J(snow.AnnualSnowfall(weather)) },
	}
}
