package cli

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/gibbsnet/gibbs"
	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/report"
	"github.com/gibbsnet/gibbs/internal/words"
	"github.com/gibbsnet/gibbs/theory"
)

// fieldsReport is what the command fields prints.
type fieldsReport struct {
	*theory.FieldSolution
	model             theory.FieldModel
	everyBin          bool
	seed              any
	files, fieldFiles []string
}

func (r *fieldsReport) result() result {
	references := records{strings.Fields("reference log_partition edges"), len(report.PhysicsNames), func(i int) []any {
		return []any{gibbs.Reference(i).String(), r.LogPartitionUnder[i], r.EdgesUnder[i]}
	}}
	curves, bins := r.curveRecords(), r.binRecords()
	out := result{
		json: object{
			{"vertices", r.model.Vertices}, {"directed", r.model.Directed}, {"reference", r.model.Reference.String()},
			{"log_partition", r.LogPartition}, {"free_energy", r.FreeEnergy}, {"entropy", r.Entropy},
			{"edges", r.Edges}, {"edge_probability", r.EdgeProbability}, {"mean_degree", r.MeanDegree},
			{"max_residual", r.Residual}, {"classical_residual", r.ClassicalResidual},
			{"references", references}, {"expected_degrees", curves}, {"degree_distribution", bins},
			{"seed", r.seed}, {"files", r.files}, {"field_files", r.fieldFiles},
		},
		csv:   curves,
		human: r.write,
	}
	if r.everyBin {
		out.csv = bins
	}
	return out
}

// entry returns NaN for a column that does not apply.
func entry(column []float64, i int) float64 {
	if column == nil {
		return math.NaN()
	}
	return column[i]
}

func (r *fieldsReport) curveRecords() records {
	var rows [][]any
	for _, c := range r.Curves {
		for i, x := range c.Field {
			rows = append(rows, []any{
				string(c.Direction), x, entry(c.Weight, i), entry(c.Quantile, i), c.Degree[i], c.FreeEnergy[i],
				c.DegreeUnder[gibbs.Bernoulli][i], c.DegreeUnder[gibbs.Geometric][i], c.DegreeUnder[gibbs.Poisson][i], entry(c.Wanted, i), entry(c.ClassicalField, i),
			})
		}
	}
	return recordsOf(rows, "direction field weight quantile degree free_energy bernoulli geometric poisson wanted classical_field", slices.Clone)
}

func (r *fieldsReport) binRecords() records {
	var rows [][]any
	for _, d := range r.Distributions {
		for i, p := range d.Probability {
			rows = append(rows, []any{string(d.Direction), d.From[i], d.To[i], p, d.Neighbours})
		}
	}
	return recordsOf(rows, "direction from to probability neighbours", slices.Clone)
}

func (r *fieldsReport) write(p *page) {
	r.writeHeading(p)
	p.list("lr", [][]string{
		{"ln Z", words.Rounded(r.LogPartition, 9)}, {"free energy", words.Rounded(r.FreeEnergy, 9)}, {"entropy", words.Rounded(r.Entropy, 9)},
		{"edges", words.Rounded(r.Edges, 9)}, {"edge probability", words.Rounded(r.EdgeProbability, 9)}, {"mean degree", words.Rounded(r.MeanDegree, 9)},
	})
	p.paragraph("These are averages over the fields. The same fields give, under each reference:")
	rows := [][]string{comparisonHeadings("")}
	rows = append(rows, comparison("ln Z", r.LogPartitionUnder), comparison("edges", r.EdgesUnder))
	p.table("lrrrrr", rows)
	for _, c := range r.Curves {
		if c.Wanted != nil && c.Direction != gibbs.Outgoing {
			r.writeInverse(p, c)
		}
		r.writeCurve(p, c)
	}
	for _, d := range r.Distributions {
		r.writeDistribution(p, d)
	}
	if len(r.fieldFiles) > 0 {
		p.paragraph("The ensemble of the first draw, given its fields, is")
		p.line("  gibbs solve %s", r.givenFields(r.fieldFiles[0]))
	}
}

func (r *fieldsReport) writeHeading(p *page) {
	m, kind := r.model, graph.Undirected
	if m.Directed {
		kind = graph.Directed
	}
	p.line("Graphs:  %s, %s%s", kind, words.Count(m.Vertices, "vertex|vertices"), only(m.Reference != gibbs.Bernoulli, fmt.Sprintf(", with %s counts", m.Reference)))
	p.line("Fields:  %s", report.FieldLaws(m))
	if len(r.files) > 0 {
		p.line("Draws:   %s%s", r.files[0], only(len(r.files) > 1, " to "+r.files[len(r.files)-1]))
	}
}

// givenFields returns the flags of the model whose fields are in a file.
func (r *fieldsReport) givenFields(path string) string {
	m := r.model
	flags := fmt.Sprintf(`--nodes %s -m 'nodecov("theta")' --coef=-1`, shellLine(path))
	if m.Pair != nil {
		flags = fmt.Sprintf(`--vertices %d -m %s --coef=-1`, m.Vertices, shellLine(fmt.Sprintf("edgecov(%q)", path)))
	} else if m.Directed {
		flags = fmt.Sprintf(`--nodes %s -m 'nodeicov("theta_in") + nodeocov("theta_out")' --coef=-1,-1`, shellLine(path))
	}
	return flags + only(m.Directed, " --directed") + only(m.Reference != gibbs.Bernoulli, " --reference "+m.Reference.String())
}

func comparisonHeadings(first string) []string {
	return slices.Concat([]string{first}, report.PhysicsNames, []string{"off Fermi", "off Bose"})
}

// comparison shows a value under each reference, and how far the classical one is from the others.
func comparison(label string, under [3]float64) []string {
	row := []string{label}
	for _, x := range under {
		row = append(row, strings.Replace(words.Rounded(x, 7), "Inf", "diverges", 1))
	}
	for _, exact := range under[:gibbs.Poisson] {
		cell := ""
		if gap := under[gibbs.Poisson]/exact - 1; math.Abs(gap) < 1e-12 {
			cell = "0%"
		} else if exact < math.Inf(1) && gap < math.Inf(1) {
			cell = only(gap > 0, "+") + words.Rounded(100*gap, 3) + "%"
		}
		row = append(row, cell)
	}
	return row
}

// shareColumn returns the heading and the cells that say where a curve's points are in their law.
func shareColumn(c theory.FieldCurve) (heading string, cell func(i int) string) {
	switch {
	case c.Weight != nil:
		return "weight", func(i int) string { return words.Rounded(c.Weight[i], 4) }
	case c.Quantile != nil:
		return "quantile", func(i int) string { return fmt.Sprint(c.Quantile[i]) }
	}
	return "", func(int) string { return "" }
}

func (r *fieldsReport) writeCurve(p *page, c theory.FieldCurve) {
	if r.model.Pair != nil {
		p.paragraph("The mean number of edges on a pair, by its field:")
	} else {
		p.paragraph("The expected %s of a vertex, by its field:", report.Directed(c.Direction, "degree"))
	}
	heading, share := shareColumn(c)
	rows := [][]string{append([]string{heading}, comparisonHeadings("field")...)}
	for i, x := range c.Field {
		under := [3]float64{c.DegreeUnder[0][i], c.DegreeUnder[1][i], c.DegreeUnder[2][i]}
		rows = append(rows, append([]string{share(i)}, comparison(words.Rounded(x, 6), under)...))
	}
	p.table("lrrrrrr", rows)
}

func (r *fieldsReport) writeInverse(p *page, c theory.FieldCurve) {
	p.paragraph("The field for each wanted degree:")
	heading, share := shareColumn(c)
	rows := [][]string{{heading, "wanted degree", "field", "classical field"}}
	for i, k := range c.Wanted {
		rows = append(rows, []string{share(i), words.Rounded(k, 6), words.Rounded(c.Field[i], 7), words.Rounded(c.ClassicalField[i], 7)})
	}
	p.table("lrrr", rows)
	classical := fmt.Sprintf("would miss by up to %s%%", words.Rounded(100*r.ClassicalResidual, 3))
	if r.model.Reference == gibbs.Poisson {
		classical = "are exact under this reference"
	} else if math.IsInf(r.ClassicalResidual, 1) {
		classical = "would diverge"
	}
	p.paragraph("The fields give the wanted degrees with a relative residual of at most %.1e. The classical ones %s.", r.Residual, classical)
}

// writeDistribution shortens a long one: it drops the far tails, and joins bins into rows
// that widen with the degree.
func (r *fieldsReport) writeDistribution(p *page, d theory.DegreeDistribution) {
	const mostRows, rare = 20, 1e-5
	first, end, short := 0, len(d.From), !r.everyBin && len(d.From) > mostRows
	if short {
		first, end = report.Bulk(d, rare)
	}
	what := "Realised degrees scatter around the expected ones, so their distribution is a mixture over the fields"
	if r.model.Pair != nil {
		what = "Averaged over their fields the pairs are independent and alike, so every degree has one distribution"
	}
	p.paragraph("%s%s:", what, only(short, " (in short; --distribution lists all of it)"))
	rows := [][]string{{report.Counted(d), "probability"}}
	for i := first; i < end; i++ {
		from, sum := d.From[i], d.Probability[i]
		reach := (from+1)*math.Pow((d.To[end-1]+2)/(from+1), 1/float64(mostRows+1-len(rows))) - 1.5
		for ; short && i+1 < end && d.To[i+1] <= reach; i++ {
			sum += d.Probability[i+1]
		}
		rows = append(rows, []string{words.Grouped(from) + only(d.To[i] > from, " to "+words.Grouped(d.To[i])), words.Rounded(sum, 6)})
	}
	p.table("rr", rows)
}
