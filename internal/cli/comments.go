package cli

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"context"
	"crypto/rand"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/urfave/cli/v3"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/report"
)

const (
	// maxOutput is the most bytes in an output of the review action. The comment action gets it in a variable, and
	// Linux starts no program that has one over 128 KiB.
	maxOutput = 120_000
	// maxCommentBody leaves room in GitHub's 65,536 characters for the line by which the comment is found again.
	maxCommentBody = 65_536 - 128

	failedReview = "**The access review failed**, so nothing is known about this folder. The run's summary says why."
	cutReview    = "\n\nThe rest is too long for a comment. The run's summary has it."
)

// comment is what a pull request is told about one folder.
type comment struct{ folder, heading, review string }

func (c comment) body() string { return c.heading + "\n\n" + c.review }

// shorten keeps only the first line of the review, which has its verdict.
func (c *comment) shorten() {
	verdict, _, _ := strings.Cut(c.review, "\n")
	c.review = verdict + cutReview
}

// printOutputs prints the outputs of the review action in the form of GITHUB_OUTPUT. The arguments are pairs of a
// folder and the file with its review, which is empty if the review failed.
func (s *session) printOutputs(_ context.Context, c *cli.Command) error {
	args, env := c.Args().Slice(), s.System.Getenv
	if len(args)%2 != 0 {
		return errors.New("outputs takes pairs of a folder and a file")
	}
	run := env("GITHUB_SERVER_URL") + "/" + env("GITHUB_REPOSITORY") + "/actions/runs/" + env("GITHUB_RUN_ID")
	at := report.Words(fmt.Sprintf("commit %s ([run](%s))", cmp.Or(env("COMMIT"), env("GITHUB_SHA")), run))
	var comments []comment
	for pair := range slices.Chunk(args, 2) {
		review, err := os.ReadFile(pair[1])
		if err != nil {
			return err
		}
		heading := report.Say("Access review of folder %s at %s", report.Name(pair[0]), at).Markdown()
		text := cmp.Or(strings.TrimSpace(string(review)), failedReview)
		comments = append(comments, comment{folder: pair[0], heading: heading, review: text})
	}
	packed, err := packToFit(comments)
	if err != nil {
		return err
	}
	end := rand.Text()
	return s.print(fmt.Sprintf("review<<%[1]s\n%[2]s\n%[1]s\npacked=%[3]s\n", end, readable(comments, packed), packed))
}

// packToFit shortens what is too long for a comment, and then the longest reviews until all fit into one output.
func packToFit(comments []comment) (string, error) {
	longestFirst := make([]*comment, len(comments))
	for i := range comments {
		longestFirst[i] = &comments[i]
		if utf8.RuneCountInString(comments[i].body()) > maxCommentBody {
			comments[i].shorten()
		}
	}
	slices.SortStableFunc(longestFirst, func(a, b *comment) int { return cmp.Compare(len(b.review), len(a.review)) })
	for {
		packed, err := pack(comments)
		if err != nil || len(packed) <= maxOutput {
			return packed, err
		}
		if len(longestFirst) == 0 {
			return "", errors.New("the folders are too many for one output. Give them to several workflows")
		}
		longestFirst[0].shorten()
		longestFirst = longestFirst[1:]
	}
}

// pack returns each folder's comment as compressed JSON, in which GitHub recognizes no secret's value.
func pack(comments []comment) (string, error) {
	bodies := map[string]string{}
	for _, c := range comments {
		bodies[c.folder] = c.body()
	}
	var compressed bytes.Buffer
	w := gzip.NewWriter(&compressed)
	err := errors.Join(json.NewEncoder(w).Encode(bodies), w.Close())
	return "ghroles-packed:" + base64.StdEncoding.EncodeToString(compressed.Bytes()), err
}

// readable returns the comments as Markdown. Its last line hides their packed form, so that the comment action can take
// either output.
func readable(comments []comment, packed string) string {
	text := strings.Join(group.Map(comments, func(c comment) string { return c.body() + "\n\n" }), "")
	if len(text)+len(packed) > maxOutput {
		text = "The reviews are too long for this output. The run's summary has them.\n\n"
	}
	return text + "<!-- " + packed + " -->"
}
