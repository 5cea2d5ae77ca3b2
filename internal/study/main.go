// Command study plants coefficients in some models, draws networks from each, refits
// them, and prints the bias and how often the 95% intervals cover.
//
//	go run ./internal/study
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"math"
	"strconv"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/gibbsnet/gibbs"
	"github.com/gibbsnet/gibbs/graph"
)

type planted struct {
	kind     graph.Kind
	vertices int
	formula  string
	coef     []float64
}

var models = []planted{
	{graph.Undirected, 200, `edges + nodematch("group") + gwesp(0.25, fixed=TRUE)`, []float64{-5.6, 1.6, 1}},
	{graph.Directed, 150, `edges + mutual + nodematch("group") + gwesp(0.25, fixed=TRUE)`, []float64{-4.6, 2, 1, 0.7}},
	{graph.Bipartite, 240, `edges + nodematch("group") + gwb1degree(0.5, fixed=TRUE)`, []float64{-3.8, 1, -1}},
}

func main() {
	networks, seed := flag.Int("networks", 300, "draws from each model"), flag.Uint64("seed", 1, "the random seed")
	flag.Parse()
	fmt.Println("| Model | Term | Planted | Bias | Spread | Mean std. error | Covered |\n|---|---|--:|--:|--:|--:|--:|")
	for _, model := range models {
		if err := model.study(context.Background(), *networks, *seed); err != nil {
			log.Fatal(err)
		}
	}
}

// vertexSet deals the vertices into four groups, and into two sides if there are any.
func (p planted) vertexSet() (*graph.Graph, error) {
	var b graph.Builder
	for v := range p.vertices {
		id := strconv.Itoa(v + 1)
		if b.SetAttribute(id, "group", strconv.Itoa(v%4)); p.kind == graph.Bipartite {
			b.SetSide(id, 1+2*v/p.vertices)
		}
	}
	g, _, err := b.Build(p.kind)
	return g, err
}

func (p planted) study(ctx context.Context, networks int, seed uint64) error {
	vertices, err := p.vertexSet()
	if err != nil {
		return err
	}
	truth, err := gibbs.Fit(ctx, gibbs.Model{Vertices: vertices, Formula: p.formula, Coef: gibbs.Values{InOrder: p.coef}}, gibbs.Options{})
	if err != nil {
		return err
	}
	var fits [][]gibbs.Coefficient
	_, err = truth.Sample(ctx, gibbs.Query{Draws: networks, Seed: seed}, func(d gibbs.Draw) error {
		e, err := gibbs.Fit(ctx, gibbs.Model{Network: d.Graph, Formula: p.formula, Seed: seed<<32 + uint64(d.Number)}, gibbs.Options{})
		if errors.Is(err, gibbs.ErrNotConverged) {
			log.Printf("network %d counts as not covered: %v", d.Number, err)
			return nil
		} else if err != nil {
			return err
		}
		s, err := e.Summary(ctx, gibbs.Options{Deadline: time.Now()}) // That skips the likelihood.
		if err == nil {
			fits = append(fits, s.Terms)
		}
		return err
	})
	if err != nil || fits == nil {
		return errors.Join(err, errors.New("no network was fitted"))
	}
	title := fmt.Sprintf("%s, %d vertices; %d of %d converged", p.kind, p.vertices, len(fits), networks)
	for k, coef := range p.coef {
		var estimates, stdErrors []float64
		var covered float64
		for _, terms := range fits {
			estimates, stdErrors = append(estimates, terms[k].Coef), append(stdErrors, terms[k].StdError)
			if math.Abs(terms[k].Coef-coef) <= 1.96*terms[k].StdError {
				covered++
			}
		}
		mean, spread := stat.MeanStdDev(estimates, nil)
		fmt.Printf("| %s | `%s` | %v | %+.3f ± %.3f | %.3f | %.3f | %.1f%% |\n", title, fits[0][k].Name, coef,
			mean-coef, spread/math.Sqrt(float64(len(fits))), spread, stat.Mean(stdErrors, nil), 100*covered/float64(networks))
		title = ""
	}
	return nil
}
