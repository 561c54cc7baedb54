package uncertainty

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/model"
)

// A Posterior is what a record says about a model's parameters. [Fit] makes one.
// Printing it gives a table of the parameters, and the warnings.
type Posterior struct {
	Params      []Param // the model's
	ErrorParams []Param // the size, the correlation and the growth of the errors

	// Sampling has the draws, each of Params and then ErrorParams, and says whether they have converged.
	Sampling *calibrate.Samples

	// Discount is what the log-likelihood was divided by, because the errors last longer than
	// their autoregression allows. It is about 1 if they do not, and widens the intervals by its square root.
	Discount float64

	Warnings []string // about the data, the model and the chains; a sound posterior has none

	space  *model.Space[freshet.Process]
	step   time.Duration
	warmup int   // steps
	noise  noise // with the medians of ErrorParams
	errors errorTable
}

// Param is one parameter's posterior. Its Value is the median, and Min and Max bound its prior.
type Param struct {
	model.Param
	Lower, Upper float64 // the central 90% interval, in Unit

	// Spread is the interval's width as a share of the prior's, on the range's own scale:
	// near 0 if the record pins the parameter down, and about 1 if it says nothing.
	Spread float64

	// Finding puts that into words: "determined" for a Spread below 0.25, "loosely determined" below
	// 0.7, and else "not determined". It is "at its lower bound" or "at its upper bound" if
	// the range holds the parameter back, and "fixed" if there is no range.
	//
	// If the chains have not converged it is "unsettled", unless they come close to agreeing on this
	// parameter and each part of them gives the same finding. That then ends in " (provisional)".
	Finding string
}

// summarize describes the draws of the parameters. least is the least loss of any trial.
func (p *Posterior) summarize(params []model.Param, least float64) {
	const roughRHat = 1.2 // the older, looser test of convergence
	s := p.Sampling
	// The draws of a normal density lie half its dimension above its least loss. Far more means a better mode.
	astray := slices.Min(s.Losses)-least > float64(len(params))+5
	var all []Param
	for k, prior := range params {
		param := describe(prior, s.Draws, k)
		if !s.Converged && prior.Min < prior.Max {
			differs := func(part [][]float64) bool { return describe(prior, part, k).Finding != param.Finding }
			if astray || s.RHat[k] > roughRHat || slices.ContainsFunc(quarters(s), differs) {
				param.Finding = "unsettled"
			} else {
				param.Finding += " (provisional)"
			}
		}
		all = append(all, param)
	}
	n := len(all) - len(errorParams)
	p.Params, p.ErrorParams = all[:n:n], all[n:]
}

// quarters returns the early and the late draws of each half of the chains.
func quarters(s *calibrate.Samples) [][][]float64 {
	parts := make([][][]float64, 4)
	for i, x := range s.Draws {
		part := 2*(2*i/len(s.Draws)) + 2*(i%s.Chains)/s.Chains
		parts[part] = append(parts[part], x)
	}
	return parts
}

// chainWarnings adds to the sampler's warnings what a failure to converge leaves of use.
func (p *Posterior) chainWarnings() []string {
	if p.Sampling.Converged {
		return p.Sampling.Warnings
	}
	return append(slices.Clone(p.Sampling.Warnings), "Without convergence the intervals may be too narrow or misplaced, and no finding is more than provisional. "+
		"The band suffers less, since it rests mostly on the errors measured in the record; check it on flow that was not fitted.")
}

// describe gives the finding of column k of some draws, as if they had converged.
func describe(prior model.Param, draws [][]float64, k int) Param {
	values := make([]float64, len(draws))
	for i, x := range draws {
		values[i] = x[k]
	}
	slices.Sort(values)
	p := Param{Param: prior, Lower: quantile(values, 0.05), Upper: quantile(values, 0.95)}
	p.Value = quantile(values, 0.5)
	if p.Min == p.Max {
		p.Finding = "fixed"
		return p
	}
	along := func(v float64) float64 {
		if p.Log {
			return math.Log(v/p.Min) / math.Log(p.Max/p.Min)
		}
		return (v - p.Min) / (p.Max - p.Min)
	}
	low, high := along(p.Lower), along(p.Upper)
	near := (high - low) / 20 // a normal that peaks on the bound has its interval a thirtieth away
	switch p.Spread = (high - low) / 0.9; {
	case p.Spread >= 0.7:
		p.Finding = "not determined"
	case low < near:
		p.Finding = "at its lower bound"
	case 1-high < near:
		p.Finding = "at its upper bound"
	case p.Spread >= 0.25:
		p.Finding = "loosely determined"
	default:
		p.Finding = "determined"
	}
	return p
}

// quantile takes sorted values to lie at the middle of equal shares of probability.
func quantile(sorted []float64, p float64) float64 {
	at := max(0, min(float64(len(sorted)-1), p*float64(len(sorted))-0.5))
	below, above := sorted[int(at)], sorted[int(math.Ceil(at))]
	return below + (at-math.Floor(at))*(above-below)
}

// Model returns a new copy of the process, in its starting state, with the parameters of
// Sampling.Draws[draw]. Like indexing, it panics if there is no such draw.
func (p *Posterior) Model(draw int) freshet.Process {
	return p.space.At(p.Sampling.Draws[draw][:len(p.Params)])
}

// String returns a table of the model's parameters, and then the warnings.
func (p *Posterior) String() string {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "parameter\tmedian\t90% interval\tunit\tfinding")
	for _, param := range p.Params {
		fmt.Fprintf(table, "%s\t%.4g\t%.4g to %.4g\t%s\t%s\n", param.Path, param.Value, param.Lower, param.Upper, param.Unit, param.Finding)
	}
	table.Flush()
	for _, warning := range p.Warnings {
		fmt.Fprintln(&text, "warning:", warning)
	}
	return text.String()
}
