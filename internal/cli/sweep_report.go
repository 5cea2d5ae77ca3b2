package cli

import (
	"math"
	"strconv"
	"strings"

	"github.com/gibbsnet/gibbs"
	"github.com/gibbsnet/gibbs/internal/report"
	"github.com/gibbsnet/gibbs/internal/words"
)

func rangeNames(axes []gibbs.Axis) (names []string) {
	for _, axis := range axes {
		for _, r := range axis.Ranges {
			names = append(names, r.Name)
		}
	}
	return names
}

// sweepRecords has a column for each range, and then the mean and the error of each statistic.
func sweepRecords(axes []gibbs.Axis, s *gibbs.SweepResult) records {
	var keys []string
	for _, name := range rangeNames(axes) {
		if name != "J" && name != "B" {
			name = "coef." + name
		}
		keys = append(keys, name)
	}
	keys = append(keys, "method", "order", "direction", "branch", "state", "connectance", "connectance_mc_error", "log_partition")
	for _, stat := range s.Statistics {
		keys = append(keys, "mean."+stat.Name, "mc_error."+stat.Name)
	}
	return records{keys, len(s.Points), func(i int) (row []any) {
		p := s.Points[i]
		for _, x := range p.At {
			row = append(row, x)
		}
		var order, direction, branch any = math.NaN(), math.NaN(), math.NaN()
		switch p.Method {
		case gibbs.Series:
			order = p.Order
		case gibbs.MCMC:
			direction = report.Direction(axes, p)
		case gibbs.MeanField:
			branch = p.Branch
		}
		row = append(row, p.Method, order, direction, branch, p.Standing, p.Connectance, p.ConnectanceMCError, p.LogPartition)
		for k := range p.Means {
			row = append(row, p.Means[k], p.MCErrors[k])
		}
		return row
	}}
}

func sweepResult(e *gibbs.Ensemble, axes []gibbs.Axis, s *gibbs.SweepResult, seed any) result {
	points := sweepRecords(axes, s)
	return result{
		json: withModel(e, object{{"varied", rangeNames(axes)}, {"seed", seed}, {"points", points}, {"boundaries", recordsOf(s.Boundaries, "spinodal from to", func(b gibbs.Boundary) []any {
			return []any{b.Spinodal, b.From[:], b.To[:]}
		})}}),
		csv: points,
		human: func(p *page) {
			p.graphs(e)
			p.line("Model:   %s", report.Model(e))
			p.sweep(axes, s)
		},
	}
}

// mostRowsShown is the length past which one method's part of the table is thinned.
const mostRowsShown = 50

// isShown picks the tenths of an axis whose points were not asked for, and the fifths of two.
func isShown(axes []gibbs.Axis, p gibbs.SweepPoint) bool {
	first := 0
	for _, axis := range axes {
		r := axis.Ranges[0]
		if tenths := (p.At[first] - r.From) / (r.To - r.From) * 10 / float64(len(axes)); axis.Points == 0 && math.Abs(tenths-math.Round(tenths)) > 1e-9 {
			return false
		}
		first += len(axis.Ranges)
	}
	return true
}

func (p *page) sweep(axes []gibbs.Axis, s *gibbs.SweepResult) {
	names := rangeNames(axes)
	rows := [][]string{append(append([]string{"method"}, names...), "state", "connectance", "error")}
	for _, stat := range s.Statistics {
		rows[0] = append(rows[0], "mean "+stat.Name)
	}
	curves, skipped := report.ByMethod(axes, s.Points), 0
	for _, curve := range curves {
		for _, point := range curve.Points {
			if len(curve.Points) > mostRowsShown && !isShown(axes, point) {
				skipped++
				continue
			}
			row := []string{curve.Label}
			for _, x := range point.At {
				row = append(row, strconv.FormatFloat(x, 'g', 6, 64))
			}
			row = append(row, only(point.Method == gibbs.MeanField || point.Standing == gibbs.Unsettled || point.Standing == gibbs.Metastable, string(point.Standing)),
				words.Rounded(point.Connectance, 5), only(point.Method == gibbs.MCMC, words.Rounded(point.ConnectanceMCError, 2)))
			for _, x := range point.Means {
				row = append(row, words.Rounded(x, 5))
			}
			rows = append(rows, row)
		}
	}
	if p.table("l"+strings.Repeat("r", len(names))+"l"+strings.Repeat("r", 2+len(s.Statistics)), rows); skipped > 0 {
		p.paragraph("This leaves out %d rows between those shown; --csv gives all, with ln Z and each mean's error.", skipped)
	}
	p.paragraph("Each row is the model at those coefficients, by one method. The connectance is the share of pairs with an edge.")
}
