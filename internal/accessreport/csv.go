package accessreport

import (
	"bufio"
	"encoding/csv"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
)

var columns = strings.Fields("organization login source role via repository base_role permissions risk managed_by")

// WriteCSV writes a row for each person, source and repository or, in a comparison, for each gain and loss.
func (r Report) WriteCSV(out io.Writer) error {
	// Without the mark, Excel takes the file for one in the system's code page.
	if _, err := io.WriteString(out, "\ufeff"); err != nil {
		return err
	}
	w := rowWriter{
		Writer:       csv.NewWriter(bufio.NewWriterSize(out, 64<<10)),
		organization: r.Organization.Name,
		inertTexts:   map[string]string{},
	}
	w.UseCRLF = true
	// The writer keeps its first error for Error.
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
	inertTexts map[string]string
}

func (w rowWriter) inert(text string) string {
	result, known := w.inertTexts[text]
	if !known {
		result = inert(text)
		w.inertTexts[text] = result
	}
	return result
}

// write writes a row for each repository of a source, or one if it has none. rest gives the cells after the columns.
func (w rowWriter) write(login string, s Source, risk string, rest func(Repository) []string) {
	via, permissions := strings.Join(s.Via, " > "), strings.Join(s.Permissions, " ")
	row := []string{w.organization, login, string(s.Kind), s.Role, via, "", string(s.BaseRole), permissions, risk, ""}
	row = mapped(row, w.inert)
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
		w.write(c.Login, c.published().Source, c.Risk.String(), func(on Repository) []string {
			return append(
				[]string{string(direction)},
				mapped([]bool{c.otherwiseOn(on), c.Member, c.Edited}, strconv.FormatBool)...)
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
	all := slices.Clone(r.Unseen)
	if unexamined := r.Filters.unexamined(); unexamined != "" {
		all = append(all, "The report does not examine "+unexamined+".")
	}
	if r.Rulings != nil {
		all = append(all, "The CSV does not say what the standing rules cover. --format text does.")
	}
	const inText = " --format text lists them."
	if c := r.Changes; c != nil {
		all = append(all, c.NotCompared...)
		if len(c.Unconfirmed) > 0 || len(c.Machines) > 0 {
			all = append(all, "The CSV has no rows for uncertain changes, or those to Apps and deploy keys."+inText)
		}
		return all
	}
	if len(r.machines()) > 0 || len(r.Invitations) > 0 {
		all = append(all, "The CSV has no rows for Apps, deploy keys and open invitations."+inText)
	}
	if r.Filters.Can == "" {
		return all
	}
	if others := r.wideningOthers(); len(others) > 0 {
		const lead = "The CSV has no row for those who might give themselves what --can asks for: "
		all = append(all, lead+strings.Join(others, ", ")+". --format text says how.")
	}
	return all
}

// formula matches the start of a spreadsheet formula: at the start of a cell, or after a semicolon, where some locales
// split a line.
var formula = regexp.MustCompile(`(^|;)([ "]*[=+\-@＝＋－＠])`)

// inert keeps a spreadsheet from taking text for a formula.
func inert(text string) string { return formula.ReplaceAllString(report.Visible(text), "$1'$2") }
