package accessreport

import (
	"bufio"
	"encoding/csv"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
)

var columns = strings.Fields("organization login source role via repository base_role permissions risk managed_by")

// WriteCSV writes a row for each person, source and repository or, in a comparison, for each gain and loss.
func (r Report) WriteCSV(out io.Writer) error {
	// The buffer keeps its first error for Error.
	buffer := bufio.NewWriterSize(out, 64<<10)
	// Without the mark, Excel takes the file for one in the system's code page.
	_, _ = buffer.WriteString("\ufeff")
	w := rowWriter{
		Writer:       csv.NewWriter(buffer),
		organization: r.Organization.Name,
		inertTexts:   &group.Cache[string, string]{},
	}
	w.UseCRLF = true
	if r.Changes != nil {
		_ = w.Write(append(slices.Clone(columns), "change", "held_otherwise", "member", "edited"))
		w.writeChanges(r.Changes.gains, Gained)
		w.writeChanges(r.Changes.losses, Lost)
	} else {
		_ = w.Write(append(slices.Clone(columns), "member"))
		for _, p := range r.People {
			w.writePerson(r, p)
		}
	}
	w.Flush()
	return w.Error()
}

// unknownRisk stands where the risk of an unseen base permission would.
const unknownRisk = "unknown"

// rowWriter writes rows as they are made, since there can be one for each person and repository.
type rowWriter struct {
	*csv.Writer
	organization string
	// inertTexts has each text that was made inert, because the same ones come back millions of times.
	inertTexts *group.Cache[string, string]
}

// inert keeps a spreadsheet from taking text for a formula.
func (w rowWriter) inert(text string) string {
	return w.inertTexts.Get(text, func() string { return formula.ReplaceAllString(report.Visible(text), "$1'$2") })
}

// write writes a row for each repository of a source, or one if it has none. rest gives the cells after the columns.
func (w rowWriter) write(login string, s Source, risk string, rest func(Repository) []string) {
	via, permissions := strings.Join(s.Via, " > "), strings.Join(s.Permissions, " ")
	row := []string{w.organization, login, string(s.Kind), s.Role, via, "", string(s.BaseRole), permissions, risk, ""}
	row = group.Map(row, w.inert)
	if len(s.on) == 0 {
		s.on = []Repository{{ManagedBy: s.ManagedBy}}
	}
	repository, managedBy := slices.Index(columns, "repository"), slices.Index(columns, "managed_by")
	for _, on := range s.on {
		row[repository], row[managedBy] = w.inert(on.Name), w.inert(on.ManagedBy)
		row = append(row[:len(columns)], rest(on)...)
		_ = w.Write(row)
	}
}

func (w rowWriter) writeChanges(all []Change, direction Direction) {
	for _, c := range all {
		member, edited := strconv.FormatBool(c.Member), strconv.FormatBool(c.Edited)
		w.write(c.Login, c.published().Source, c.Risk.String(), func(on Repository) []string {
			return []string{string(direction), strconv.FormatBool(c.otherwiseOn(on)), member, edited}
		})
	}
}

// writePerson writes a person's sources. A member also gets a row for a base permission that is unseen, or that is
// none and all that they have, so that the table has every member.
func (w rowWriter) writePerson(r Report, p Person) {
	cells := []string{strconv.FormatBool(p.Member)}
	member := func(Repository) []string { return cells }
	sources := r.sourcesOf(p)
	for _, s := range sources {
		w.write(p.Login, s, s.Risk.String(), member)
	}
	if !p.Member || r.Filters.narrowsSources() {
		return
	}
	if r.BasePermission == nil {
		w.write(p.Login, Source{Kind: rbac.FromBasePermission}, unknownRisk, member)
	} else if len(sources) == 0 {
		w.write(p.Login, Source{Kind: rbac.FromBasePermission, BaseRole: rbac.None}, rbac.Low.String(), member)
	}
}

// LeftOutOfCSV returns a sentence for each thing that a reader of the CSV must know, and that has no place in it.
func (r Report) LeftOutOfCSV() []string {
	const (
		rulings   = "The CSV does not say what the standing rules cover. --format text does."
		uncertain = "The CSV has no rows for uncertain changes, or those to Apps and deploy keys. --format text lists them."
		machines  = "The CSV has no rows for Apps, deploy keys and open invitations. --format text lists them."
		wideners  = "The CSV has no row for those who might give themselves what --can asks for: %s. --format text says how."
	)
	unexamined := group.Map(report.Said(r.Filters.caveat()), line.Plain)
	all := slices.Concat(r.Unseen, unexamined, report.When(r.Rulings != nil, rulings))
	if c := r.Changes; c != nil {
		return slices.Concat(all, c.NotCompared, report.When(len(c.Unconfirmed)+len(c.Machines) > 0, uncertain))
	}
	all = append(all, report.When(len(r.machines())+len(r.Invitations) > 0, machines)...)
	others := strings.Join(r.wideningOthers(), ", ")
	return append(all, report.When(r.Filters.Can != "" && others != "", fmt.Sprintf(wideners, others))...)
}

// formula matches the start of a spreadsheet formula: at the start of a cell, or after a semicolon, where some locales
// split a line.
var formula = regexp.MustCompile(`(^|;)([ "]*[=+\-@＝＋－＠])`)
