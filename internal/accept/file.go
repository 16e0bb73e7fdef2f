// Package accept reads and writes the lines of an accept file, which lists the findings that a review lets pass.
//
// A line has a finding's id, the last day on which the line counts, and a comment:
//
//	3f9c2a71d0b84e65 2027-01-04 # all_repo_admin to team platform: kim, lee
package accept

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"time"

	"terraform-provider-ghroles/internal/textfile"
)

// FileName is the accept file that export writes and the workflows use.
const FileName = ".ghroles-accepted"

const (
	// SuggestedDays is how far ahead a review dates the lines that it prints.
	SuggestedDays = 14
	// MaxDays is the furthest ahead that a line may be dated, so that no approval stands for ever.
	MaxDays = 30
)

// List holds the last day on which each finding is accepted.
type List struct {
	// File is the accept file to which a review's new lines should go. It is empty if the review was given none.
	File string

	today    time.Time
	lastDays map[ID]time.Time
}

// NewList returns a list without lines, for a review that runs at the given time.
func NewList(now time.Time) *List {
	year, month, day := now.UTC().Date()
	return &List{today: time.Date(year, month, day, 0, 0, 0, 0, time.UTC), lastDays: map[ID]time.Time{}}
}

// Add takes in the lines of one file, which is UTF-8, or UTF-16 with a byte-order mark as PowerShell writes it.
// An error names the first line that is wrong. Of several lines for one finding, the latest day counts.
func (l *List) Add(content []byte) error {
	decoded, err := io.ReadAll(textfile.NewReader(bytes.NewReader(content)))
	if err != nil {
		return err
	}
	text := string(decoded)
	lineEnd := "\n"
	if !strings.Contains(text, lineEnd) {
		lineEnd = "\r"
	}
	for i, line := range strings.Split(text, lineEnd) {
		if err := l.addLine(strings.Trim(line, "\r")); err != nil {
			return fmt.Errorf("line %d: %w", i+1, err)
		}
	}
	return nil
}

var wellFormedID = regexp.MustCompile(fmt.Sprintf("^[0-9a-f]{%d}$", idLength))

func (l *List) addLine(line string) error {
	if strings.ContainsRune(line, 0) {
		return errors.New("it has a NUL byte, as when UTF-16 is appended to UTF-8. Save the file as UTF-8")
	}
	// A pull request shows such a line as one, so what follows could pass for part of a comment.
	if strings.ContainsRune(line, '\r') {
		return errors.New("it has a carriage return inside. End all lines of the file in the same way")
	}
	// Files that were joined have a byte-order mark at the start of each part.
	entry, _, _ := strings.Cut(strings.TrimPrefix(line, "\ufeff"), "#")
	fields := strings.Fields(entry)
	if len(fields) == 0 {
		return nil
	}
	id := strings.ToLower(fields[0])
	if !wellFormedID.MatchString(id) {
		return fmt.Errorf(
			"%.40q is not a finding's id, which has %d hexadecimal digits. "+
				"Copy the line that the review prints, or start a comment with #",
			fields[0],
			idLength,
		)
	}
	if len(fields) == 1 {
		return fmt.Errorf("%s has no last day. Write one after it, such as %s", id, l.suggestedDay())
	}
	lastDay, err := l.parseDay(fields[1])
	if err != nil {
		return err
	}
	if len(fields) > 2 {
		return fmt.Errorf("%.40q follows the date. Write one finding on a line, and start a comment with #", fields[2])
	}
	if known, listed := l.lastDays[ID(id)]; !listed || lastDay.After(known) {
		l.lastDays[ID(id)] = lastDay
	}
	return nil
}

func (l *List) parseDay(text string) (time.Time, error) {
	day, err := time.Parse(time.DateOnly, text)
	if err != nil {
		return time.Time{}, fmt.Errorf(
			"%.40q is not a date. Write it as YYYY-MM-DD, such as %s",
			text,
			l.suggestedDay(),
		)
	}
	if latest := l.today.AddDate(0, 0, MaxDays); day.After(latest) {
		return time.Time{}, fmt.Errorf(
			"%s is more than %d days ahead. Write %s or an earlier day",
			text,
			MaxDays,
			latest.Format(time.DateOnly),
		)
	}
	return day, nil
}

func (l *List) suggestedDay() string {
	return l.today.AddDate(0, 0, SuggestedDays).Format(time.DateOnly)
}

// IsEmpty reports whether the list has no lines, as a nil one has not.
func (l *List) IsEmpty() bool { return l == nil || len(l.lastDays) == 0 }

// Status is what a list says about one finding.
type Status struct {
	Accepted bool
	// LastDay is that of the finding's line, and empty if it has none. With a line that has run out, Accepted is false.
	LastDay string
}

// Status looks a finding up. A nil list has no lines.
func (l *List) Status(id ID) Status {
	if l == nil {
		return Status{}
	}
	lastDay, listed := l.lastDays[id]
	if !listed {
		return Status{}
	}
	return Status{Accepted: !lastDay.Before(l.today), LastDay: lastDay.Format(time.DateOnly)}
}

// Line returns the line that would accept a finding. The comment is put on one line, so that it cannot add another.
func (l *List) Line(id ID, comment string) string {
	return fmt.Sprintf("%s %s # %s", id, l.suggestedDay(), strings.Join(strings.Fields(comment), " "))
}
