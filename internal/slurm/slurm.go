// Package slurm submits a job array and a job that follows it, through Slurm's own commands. No shell
// comes between, so every option stays text.
package slurm

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Submission is some tasks of an array, and a last job.
type Submission struct {
	Name        string
	Folder      string // of the scripts, and for the logs
	Array, Last string // the scripts
	Tasks       []int  // in rising order; with none there is no array
	Options     []string
}

// severalWords is an option apart from its value, or one that has another within its value.
var severalWords = regexp.MustCompile(`^(-[^-]|--[^=\s]+)\s|\s--[a-z][a-z-]*=`)

// CheckOptions refuses those that sbatch would misread, or that would change which jobs there are.
func CheckOptions(options []string) error {
	for _, option := range options {
		switch {
		case len(strings.TrimLeft(option, "-")) == 0 || option[0] != '-':
			return fmt.Errorf("%q is no option; give each with its value, as in --sbatch=--partition=short", option)
		case changesJobs(option):
			return fmt.Errorf("%s would change the jobs that gibbs submits; leave it out", option)
		case severalWords.MatchString(option):
			return fmt.Errorf("sbatch would take %q as one word; join each option to its value, as in --sbatch=--partition=short --sbatch=--mem=4G", option)
		}
	}
	return nil
}

// changesJobs allows for sbatch's taking the start of a long option for the whole.
func changesJobs(option string) bool {
	name, _, _ := strings.Cut(option, "=")
	return strings.HasPrefix(option, "-a") || len(name) > len("--a") && slices.ContainsFunc([]string{"--array", "--wrap", "--test-only"}, func(own string) bool {
		return strings.HasPrefix(own, name)
	})
}

// Ranges writes rising numbers as Slurm does: 1-3,5.
func Ranges(numbers []int) string {
	var ranges []string
	for k := 0; k < len(numbers); k++ {
		first := k
		for k+1 < len(numbers) && numbers[k+1] == numbers[k]+1 {
			k++
		}
		if ranges = append(ranges, strconv.Itoa(numbers[first])); k > first {
			ranges[len(ranges)-1] += "-" + strconv.Itoa(numbers[k])
		}
	}
	return strings.Join(ranges, ",")
}

// command lets the user's options replace the name and the log.
func (s Submission) command(log string, last ...string) []string {
	return slices.Concat([]string{"sbatch", "--parsable", "--job-name=" + s.Name, "--output=" + log}, s.Options, last)
}

// ArrayCommand submits the tasks, from the folder.
func (s Submission) ArrayCommand() []string {
	return s.command("shard-%a.log", "--array="+Ranges(s.Tasks), s.Array)
}

// LastCommand submits the last job. It runs however the array ends: one that waited for
// success could stay in the queue for ever, and would not say what failed.
func (s Submission) LastCommand(array string) []string {
	if array == "" {
		return s.command("merge.log", s.Last)
	}
	return s.command("merge.log", "--dependency=afterany:"+array, s.Last)
}

// Submit returns the ids of the jobs that were taken, also beside an error.
func (s Submission) Submit(ctx context.Context) (array, last string, err error) {
	if s.Tasks != nil {
		if array, err = s.submit(ctx, s.ArrayCommand()); err != nil {
			return "", "", err
		}
	}
	if last, err = s.submit(ctx, s.LastCommand(array)); err != nil && array != "" {
		err = fmt.Errorf("the shards are submitted as job %s, but not their merge: %w", array, err)
	}
	return array, last, err
}

var jobID = regexp.MustCompile(`(?m)^(\d+)(;.*)?$`)

func (s Submission) submit(ctx context.Context, command []string) (string, error) {
	out, err := run(ctx, s.Folder, command...)
	if err != nil {
		return "", fmt.Errorf("%w; mend that, and run the same command again", err)
	}
	id := jobID.FindStringSubmatch(out)
	if id == nil {
		return "", fmt.Errorf("sbatch gave no job id, but %q; see squeue for whether it took the job", out)
	}
	return id[1], nil
}

// Active returns those of some jobs that have yet to end. It fails if there is no Slurm to submit to.
func Active(ctx context.Context, jobs []string) (active []string, err error) {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return nil, errors.New("there is no sbatch on the PATH; run this where Slurm jobs are submitted, or see the scripts with --dry-run")
	} else if len(jobs) == 0 {
		return nil, nil
	}
	// To ask by id would be an error for a job that Slurm has forgotten.
	out, err := run(ctx, "", "squeue", "--me", "--noheader", "--format=%F", "--states=PENDING,CONFIGURING,RUNNING,SUSPENDED")
	for _, job := range jobs {
		if slices.Contains(strings.Fields(out), job) {
			active = append(active, job)
		}
	}
	return active, err
}

func run(ctx context.Context, folder string, command ...string) (string, error) {
	c := exec.CommandContext(ctx, command[0], command[1:]...)
	c.Dir = folder
	out, err := c.Output()
	var exit *exec.ExitError
	if errors.As(err, &exit) && len(exit.Stderr) > 0 {
		err = errors.New(strings.Join(strings.Fields(string(exit.Stderr)), " "))
	}
	if err != nil {
		return "", fmt.Errorf("%s failed: %w", command[0], err)
	}
	return string(out), nil
}
