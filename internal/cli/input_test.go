package cli_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	. "terraform-provider-ghroles/internal/dev/tftest"
	"terraform-provider-ghroles/internal/textfile"
)

func TestInputAsPeopleSaveIt(t *testing.T) {
	w := start(t)
	w.Config(Resource("organization_role", "a", `name = "감사 🔍"`, `base_role = "write"`), Assign("a", "@a", "team:docs"))
	plan := w.ShowPlan()
	w.Apply("tfplan").OK()
	w.Org.DeleteRole("감사 🔍")
	for command, original := range map[string]string{"review": plan, "drift": w.ShowState()} {
		want := run(t, w.GitHub, original, command, "-")
		WantText(t, want.stdout, "감사 🔍")
		crlf := strings.ReplaceAll(original, `,"address"`, ",\r\n\"address\"") + "\r\n"
		forms := []string{"\ufeff" + original, crlf}
		for _, order := range []unicode.Endianness{unicode.LittleEndian, unicode.BigEndian} {
			encoded, err := unicode.UTF16(order, unicode.UseBOM).NewEncoder().String(crlf)
			Must(t, err)
			forms = append(forms, encoded)
		}
		for i, form := range forms {
			w.File("input.json", form)
			if got := run(t, w.GitHub, "", command, filepath.Join(w.Dir, "input.json")); got != want {
				t.Errorf("%s of form %d: %s%s", command, i, got.stdout, got.stderr)
			}
		}
	}
}

func TestWrongInputNamesTheCauseAndTheCommand(t *testing.T) {
	w := start(t)
	w.Converge(Role("a"))
	plan, state := w.ShowPlan(), w.ShowState()
	for cause, content := range map[string]string{
		"binary plan":              w.ReadFile("tfplan"),
		"another version than 4":   `{"version":3,"lineage":"x"}`,
		"encrypted state":          `{"lineage":"x","encrypted_data":"x"}`,
		"line stream":              w.Plan().Stdout,
		"not a JSON object":        w.Run("show", "tfplan").Stdout,
		"not a plan or a state":    w.Validate().Stdout,
		"cut off":                  plan[:len(plan)/2],
		"terraform_wrapper: false": "Some other tool\n" + plan,
		"a plan may be missing":    "::error::Terraform exited with code 1.\n" + plan,
		"not valid JSON":           strings.TrimSuffix(plan, "}\n") + ",}",
		"empty":                    " \n",
		"invalid UTF-8":            strings.Replace(plan, `"a"`, "\"\xe9\"", 1),
		"JSON in UTF-8 at byte 1":  "{\x00}\x00",
		"exceeded max depth":       `{"a":` + strings.Repeat("[", 10_000),
		"JSON, but not a plan o":   `{"format_version":"1.0","resource_changes":7}`,
	} {
		for _, command := range []string{"review", "drift"} {
			run(t, w.GitHub, content, command, "-").fails(cause, "terraform show -json")
		}
	}
	run(t, w.GitHub, state, "review", "-").fails("is a state", "terraform plan -out")
	run(t, w.GitHub, w.ReadFile("terraform.tfstate"), "review", "-").fails("is a state", "terraform plan -out")
	run(t, w.GitHub, plan, "drift", "-").fails("is a plan", "terraform show -json >")
	run(t, w.GitHub, `{"format_version":"2.0"}`, "review", "-").fails("newer than this release")
	run(t, w.GitHub, strings.ReplaceAll(plan, "no-op", "teleport"), "review", "-").fails(`"teleport"`)
	run(t, w.GitHub, strings.ReplaceAll(plan, "ghroles_organization_role", "ghroles_future"), "review", "-").
		fails(`"ghroles_future"`)

	w.Config(Role("a"), Role("app_manager"))
	w.Plan("-out=errored").WantError("already taken")
	run(t, w.GitHub, w.Run("show", "-json", "errored").Stdout, "review", "-").fails("ended with errors")

	huge := filepath.Join(w.Dir, "huge.json")
	w.File("huge.json", "{")
	Must(t, os.Truncate(huge, textfile.MaxBytes+1))
	run(t, w.GitHub, "", "review", huge).fails("limit of 512 MiB")
}

func TestWhatWrappersAddIsRead(t *testing.T) {
	w := start(t)
	w.Config(Assign("a", "all_repo_read", "team:docs"))
	first := w.ShowPlan()
	w.Config(Assign("a", "all_repo_admin", "team:sre"))
	second := w.ShowPlan()
	w.File("second.json", second)
	want := []string{"low grant all_repo_read docs", "high grant all_repo_admin sre"}
	wantFindings(t, reviewed(t, w, first, filepath.Join(w.Dir, "second.json")), want...)
	for _, stream := range []string{
		first + second,
		"[command]/opt/terraform-bin show -json tfplan\n" + first + "::debug::stdout: " + first + "::debug::exitcode: 0\n" + second,
		"10:00:00.001 INFO   Running\n10:00:00.123 STDOUT [a] terraform: " + first + "\x1b[0;90m10:00:01.456\x1b[0m STDOUT [b] tofu: " + second,
	} {
		wantFindings(t, reviewed(t, w, stream), want...)
	}
}
