package cli

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/gibbsnet/gibbs"
)

var update = flag.Bool("update", false, "write the reference pages in docs anew")

const (
	updateCommand = "go test ./internal/cli -run TestReferencePages -update"
	generated     = "This page is made from the code, by `" + updateCommand + "`.\n"
)

func TestReferencePages(t *testing.T) {
	for path, want := range map[string]string{"docs/command-reference.md": commandReference(), "docs/term-reference.md": termReference()} {
		if *update {
			if err := os.WriteFile("../../"+path, []byte(want), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		if got, err := os.ReadFile("../../" + path); err != nil || strings.ReplaceAll(string(got), "\r\n", "\n") != want {
			t.Errorf("%s is stale or missing; run: %s", path, updateCommand)
		}
	}
}

// inProseOfPage escapes only what would be taken for markup, to keep the page readable as text.
var inProseOfPage = strings.NewReplacer("|", `\|`, "*", `\*`, "<", `\<`).Replace

var defaultValue = regexp.MustCompile(`\(default .*\)$`)

// flagRows gives a table's row for each of a command's flags in a group, and their names.
func flagRows(c *cobra.Command, group string) (names, rows []string) {
	flagsIn(c, group).VisitAll(func(f *pflag.Flag) {
		alone := pflag.NewFlagSet("", pflag.ContinueOnError)
		alone.AddFlag(f)
		form, usage, _ := strings.Cut(strings.TrimSpace(alone.FlagUsages()), "   ")
		usage = defaultValue.ReplaceAllStringFunc(usage, strings.NewReplacer(`"`, "", "[", "", "]", "").Replace)
		names, rows = append(names, "`--"+f.Name+"`"), append(rows, fmt.Sprintf("| `%s` | %s |\n", form, inProseOfPage(usage)))
	})
	return names, rows
}

func flagTable(rows []string) string {
	return only(rows != nil, "\n| Flag | Meaning |\n|---|---|\n"+strings.Join(rows, ""))
}

// describeInPage fences the indented parts of a command's description, which are aligned as text.
func describeInPage(c *cobra.Command) string {
	var page strings.Builder
	fenced := false
	for line := range strings.Lines(description(c) + "\n\n") {
		if indented := strings.HasPrefix(line, "  "); indented != fenced {
			page.WriteString("```\n")
			fenced = indented
		}
		if !fenced {
			line = inProseOfPage(line)
		}
		page.WriteString(line)
	}
	return page.String()
}

func commandReference() string {
	root := (&app{}).rootCommand()
	// usual returns a command that has every shared flag of a group, in its usual meaning.
	usual := func(group string) *cobra.Command {
		c, _, _ := root.Find([]string{cmp.Or(only(group == ofTheCluster, "test"), "fit")})
		return c
	}
	commands := slices.DeleteFunc(slices.Clone(root.Commands()), func(c *cobra.Command) bool { return !c.IsAvailableCommand() })
	var page strings.Builder
	fmt.Fprintf(&page, "# Command reference\n\n%s\n%s| Command | What it does |\n|---|---|\n", generated, describeInPage(root))
	for _, c := range commands {
		fmt.Fprintf(&page, "| [%s](#%[1]s) | %s |\n", c.Name(), inProseOfPage(c.Short))
	}
	for _, c := range commands {
		_, own := flagRows(c, ownFlags)
		var shared []string
		for _, group := range flagGroups[1:] {
			names, rows := flagRows(c, group)
			usualNames, usualRows := flagRows(usual(group), group)
			var alike []string
			for k, row := range rows {
				if slices.Contains(usualRows, row) {
					alike = append(alike, names[k])
				} else {
					own = append(own, row)
				}
			}
			link := fmt.Sprintf("[%s](#%s)", strings.ToLower(strings.Fields(group)[0]), strings.ToLower(strings.ReplaceAll(group, " ", "-")))
			if len(names) == len(usualNames) {
				shared = append(shared, link)
			} else if alike != nil {
				shared = append(shared, link+" (only "+strings.Join(alike, ", ")+")")
			}
		}
		fmt.Fprintf(&page, "\n## %s\n\n%s```sh\n%s\n```\n\nUsage: `%s`.", c.Name(), describeInPage(c), strings.ReplaceAll(c.Example, "  gibbs ", "gibbs "), usageLine(c))
		page.WriteString(only(shared != nil, " Shared flags: "+strings.Join(shared, ", ")+".") + "\n" + flagTable(own))
	}
	for _, group := range flagGroups[1:] {
		_, rows := flagRows(usual(group), group)
		fmt.Fprintf(&page, "\n## %s\n%s", group, flagTable(rows))
	}
	return page.String()
}

func termReference() string {
	var page strings.Builder
	fmt.Fprintf(&page, "# Term reference\n\n%sEach term is shown with its arguments and their defaults. `gibbs terms NAME` adds a command that uses it.\n", generated)
	terms, _ := gibbs.Terms() // Only a name can fail.
	for k, group := range termGroups {
		fmt.Fprintf(&page, "\n## %s\n\nFitted: %s.\n\n| Term | Networks | What it counts |\n|---|---|---|\n", capitalised(group.name), group.fitted)
		for _, t := range terms {
			if groupOf(t) == k {
				fmt.Fprintf(&page, "| `%s` | %s | %s |\n", t.Usage, kindsInShort(t.Kinds), inProseOfPage(t.Summary))
			}
		}
	}
	page.WriteString("\n## Named models\n\n| Name | Networks | Formula | Reference | What it is |\n|---|---|---|---|---|\n")
	for _, m := range gibbs.NamedModels() {
		fmt.Fprintf(&page, "| `%s` | %s | `%s` | %s | %s |\n", m.Name, kindsInShort(m.Kinds), m.Formula, m.Reference, m.Summary)
	}
	return page.String()
}
