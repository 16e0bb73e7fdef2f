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

var columns = []string{
	"organization",
	"login",
	"source",
	"role",
	"via",
	"repository",
	"base_role",
	"permissions",
	"risk",
	"managed_by",
}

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
		_ = w.Write(append(slices.Clone(columns), "change", "held_otherwise"))
		w.writeChanges(r.Changes.Gains, Gained)
		w.writeChanges(r.Changes.Losses, Lost)
	} else {
		_ = w.Write(columns)
		for _, p := range r.People {
			w.writePerson(r, p)
		}
	}
	w.Flush()
	return w.Error()
}

// The columns that differ between the rows of one source, or that no source fills.
var (
	repositoryColumn = slices.Index(columns, "repository")
	riskColumn       = slices.Index(columns, "risk")
	managedByColumn  = slices.Index(columns, "managed_by")
)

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

// row returns a cell for each of the columns.
func (w rowWriter) row(login string, s Source) []string {
	cells := []string{
		w.organization,
		login,
		string(s.Kind),
		s.Role,
		strings.Join(s.Via, " > "),
		s.Repository,
		string(s.BaseRole),
		strings.Join(s.Permissions, " "),
		s.Risk.String(),
		s.ManagedBy,
	}
	for i, cell := range cells {
		cells[i] = w.inert(cell)
	}
	return cells
}

// writeOn writes a row as it applies on one repository.
func (w rowWriter) writeOn(row []string, repository Repository) {
	row[repositoryColumn] = w.inert(repository.Name)
	row[managedByColumn] = w.inert(repository.ManagedBy)
	_ = w.Write(row)
}

func (w rowWriter) writeChanges(all []Change, direction Direction) {
	for _, c := range all {
		c = c.published()
		row := append(w.row(c.Login, c.Source), string(direction), strconv.FormatBool(c.Otherwise))
		if len(c.on) == 0 {
			_ = w.Write(row)
		}
		for _, repository := range c.on {
			row[len(row)-1] = strconv.FormatBool(c.otherwiseOn(repository))
			w.writeOn(row, repository)
		}
	}
}

// writePerson writes a person's sources. A member also gets a row for a base permission that is unseen, or that is
// none and all that they have, so that the table has every member.
func (w rowWriter) writePerson(r Report, p Person) {
	sources := r.sourcesOf(p)
	for _, s := range sources {
		row := w.row(p.Login, s)
		if len(s.on) == 0 {
			_ = w.Write(row)
		}
		for _, repository := range s.on {
			w.writeOn(row, repository)
		}
	}
	if !p.Member || r.Filters.narrowsSources() {
		return
	}
	if r.baseIsUnknownFor(p) {
		row := w.row(p.Login, Source{Kind: rbac.FromBasePermission})
		row[riskColumn] = unknownRisk
		_ = w.Write(row)
	} else if len(sources) == 0 {
		_ = w.Write(w.row(p.Login, Source{Kind: rbac.FromBasePermission, BaseRole: *r.BasePermission, Risk: rbac.Low}))
	}
}

// LeftOutOfCSV returns a sentence for each thing that a reader of the CSV must know, and that has no place in it.
func (r Report) LeftOutOfCSV() []string {
	all := slices.Clone(r.Unseen)
	if unexamined := r.Filters.unexamined(); unexamined != "" {
		all = append(all, "The report does not examine "+unexamined+". --repositories adds the grants on them.")
	}
	if r.Changes != nil {
		all = append(all, r.Changes.NotCompared...)
		if len(r.Changes.Unconfirmed) > 0 {
			all = append(all, "The CSV has no row for what may have changed. --format text lists it.")
		}
		return all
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
