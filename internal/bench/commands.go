package main

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// The keys of a fit.
const (
	likelihood      = "likelihood"
	likelihoodError = "likelihood_error"
	relativeError   = "relative_error" // the largest Monte Carlo error, in standard errors
)

// command runs the whole gibbs command, and times it from outside.
func (b *bench) command(threads, seed int, args ...string) ([]byte, outcome, error) {
	args = slices.Concat([]string{asGibbs}, args, []string{"--threads", strconv.Itoa(threads), "--seed", strconv.Itoa(seed)})
	return b.execute(threads, b.self, args...)
}

// commandOn runs a command on a network, and decodes its JSON.
func (b *bench) commandOn(in *input, threads, seed int, result any, name string, flags ...string) (outcome, error) {
	stdout, o, err := b.command(threads, seed, slices.Concat([]string{name, "--json"}, in.args(), flags)...)
	if err != nil {
		return nil, err
	}
	return o, json.Unmarshal(stdout, result)
}

// fitResult is what `gibbs fit --json` prints.
type fitResult struct {
	LogLikelihood        *float64 `json:"log_likelihood"`
	LogLikelihoodMCError float64  `json:"log_likelihood_mc_error"`
	Terms                []struct {
		Coef     float64 `json:"coef"`
		StdError float64 `json:"std_error"`
		MCError  float64 `json:"mc_error"`
	} `json:"terms"`
}

func fitCommand(threads int) side {
	return func(b *bench, in *input, seed int) (outcome, error) {
		var fit fitResult
		o, err := b.commandOn(in, threads, seed, &fit, "fit", "-m", in.formula)
		if err != nil {
			return nil, err
		}
		if fit.LogLikelihood == nil {
			return nil, errors.New("the fit has no log-likelihood")
		}
		o[likelihood], o[likelihoodError] = *fit.LogLikelihood, fit.LogLikelihoodMCError
		for _, t := range fit.Terms {
			o[relativeError] = max(o[relativeError], t.MCError/t.StdError)
		}
		return o, nil
	}
}

func fitByErgm(b *bench, in *input, seed int) (outcome, error) {
	return b.ask(ergm, "fit", in, seed, in.formula)
}

// savedFit has the coefficients at which both sides draw.
type savedFit struct{ path, coef string }

func (b *bench) fitted(in *input) (*savedFit, error) {
	if in.fit == nil {
		var fit fitResult
		path := in.exported + ".json"
		if _, err := b.commandOn(in, 2, 1, &fit, "fit", "-m", in.formula, "-o", path); err != nil {
			return nil, err
		}
		var coef []string
		for _, t := range fit.Terms {
			coef = append(coef, fmt.Sprint(t.Coef))
		}
		in.fit = &savedFit{path, strings.Join(coef, ",")}
	}
	return in.fit, nil
}

// chainDraws is how many each side makes from its chains.
const chainDraws = 2000

func (b *bench) drawsWanted() string { return strconv.Itoa(shrunk(chainDraws, b.scale)) }

func sampleCommand(threads int) side {
	return func(b *bench, in *input, seed int) (outcome, error) {
		fit, err := b.fitted(in)
		if err != nil {
			return nil, err
		}
		stdout, o, err := b.command(threads, seed, "sample", "--fit", fit.path, "--observe", in.formula, "-n", b.drawsWanted(), "--csv")
		if err != nil {
			return nil, err
		}
		rows, err := csv.NewReader(bytes.NewReader(stdout)).ReadAll()
		if err != nil {
			return nil, err
		}
		var draws [][]string
		for _, row := range rows[min(1, len(rows)):] {
			draws = append(draws, row[1:]) // The first column numbers the draws.
		}
		return o, o.addRate(draws)
	}
}

// sampleByErgm keeps a draw after every so many steps.
func sampleByErgm(spacing int) side {
	return func(b *bench, in *input, seed int) (outcome, error) {
		fit, err := b.fitted(in)
		if err != nil {
			return nil, err
		}
		return b.ask(ergm, "draws", in, seed, in.formula, fit.coef, b.drawsWanted(), strconv.Itoa(spacing))
	}
}

func projectCommand(b *bench, in *input, _ int) (outcome, error) {
	stdout, o, err := b.execute(1, b.self, asGibbs, "project", in.Path, "--side", "2", "--threads", "1", "--json")
	if err != nil {
		return nil, err
	}
	var result struct {
		Validated float64 `json:"validated"`
	}
	err = json.Unmarshal(stdout, &result)
	o[count] = result.Validated
	return o, err
}

func testCommand(threads int) side {
	return func(b *bench, in *input, seed int) (outcome, error) {
		return b.commandOn(in, threads, seed, new(struct{}), "test", "-m", "degrees", "--observe", "triangle + kstar(2)", "-n", "0")
	}
}
