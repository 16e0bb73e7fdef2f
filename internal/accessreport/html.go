package accessreport

import (
	"bufio"
	"cmp"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"slices"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
)

var (
	//go:embed page/page.html
	pageText string
	//go:embed page/page.css
	pageStyle string
	//go:embed page/page.js
	pageScript string
)

// page is the data of the HTML template.
type page struct {
	Report
	FirstLine         line
	Selection, Header []entry
	Sections          []section
	Definitions       section
	// OwnFilters has the filters that the command applied, if any.
	OwnFilters string
	Table      *table
	Policy     string
	Style      template.CSS
	Script     template.JS
}

// maxOpen is how many entries a section may have and still start open, and how many grants show below a role.
const maxOpen = 12

// sections puts the changes and the high-risk access first and open, however long they are.
func (r Report) sections(groups []sourceGroup) []section {
	first := append(r.Changes.sections(), r.highRisk(groups)...)
	all := slices.Concat(first, r.findings())
	for i, s := range all {
		all[i].Open = i < len(first) || len(s.Entries) <= maxOpen
	}
	others := roleEntries(groups, func(g sourceGroup) bool { return g.Risk != rbac.High })
	return append(all, section{Title: "Medium-risk and low-risk access", Entries: others})
}

// definitionEntry says what a role allows, in the catalog's words.
func (s Source) definitionEntry() entry {
	e := entry{Risk: s.Risk, Line: s.definitionItem().Line}
	if s.Kind != rbac.FromOwnership && s.Kind != rbac.FromRepositoryGrant {
		e.Folded = report.Reasons(s.items())
	}
	return e
}

// FirstGrants returns the grants that the page shows below a role, and FurtherGrants those that it folds.
func (e entry) FirstGrants() []entry   { return e.Grants[:min(len(e.Grants), maxOpen)] }
func (e entry) FurtherGrants() []entry { return e.Grants[min(len(e.Grants), maxOpen):] }

// digest returns the hash by which a Content Security Policy allows one inline style or script.
func digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

// WriteHTML writes one page, whose own policy forbids it to load anything or to run any other script.
func (r Report) WriteHTML(out io.Writer) error {
	const policy = "default-src 'none'; base-uri 'none'; form-action 'none'; style-src %s; script-src %s"
	groups := r.sourceGroups()
	defined := section{Title: definitionsTitle, Entries: group.Map(definitions(groups), Source.definitionEntry)}
	buffered := bufio.NewWriter(out)
	err := template.Must(template.New("page").Parse(pageText)).Execute(buffered, page{
		Report: r, FirstLine: r.summary(), Selection: r.selection(), Header: r.header(),
		Sections: r.sections(groups), Definitions: defined,
		OwnFilters: inline(r.Filters.line()), Table: r.table(),
		Style: template.CSS(pageStyle), Script: template.JS(pageScript),
		Policy: fmt.Sprintf(policy, digest(pageStyle), digest(pageScript)),
	})
	return cmp.Or(err, buffered.Flush())
}
