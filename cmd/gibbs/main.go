// Command gibbs fits, samples, tests and solves maximum-entropy ensembles of networks.
package main

import (
	"os"

	"github.com/gibbsnet/gibbs/internal/cli"
)

func main() { os.Exit(cli.Main()) }
