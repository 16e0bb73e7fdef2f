package group_test

import (
	"reflect"
	"testing"

	"terraform-provider-ghroles/internal/group"
)

func TestBy(t *testing.T) {
	initial := func(login string) byte { return login[0] }
	for _, test := range []struct {
		name   string
		logins []string
		want   [][]string
	}{
		{name: "no elements give no groups"},
		{
			name:   "groups and elements keep their order",
			logins: []string{"sam", "kim", "sal", "ana", "kai"},
			want:   [][]string{{"sam", "sal"}, {"kim", "kai"}, {"ana"}},
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			if got := group.By(test.logins, initial); !reflect.DeepEqual(got, test.want) {
				t.Errorf("got %q, want %q", got, test.want)
			}
		})
	}
}

// JSON writes a nil list as null, which the reports never have for a list.
func TestMapAndWhereNeverGiveNil(t *testing.T) {
	isShort := func(login string) bool { return len(login) < 4 }
	if got := group.Where([]string{"sam", "alex", "kim"}, isShort); !reflect.DeepEqual(got, []string{"sam", "kim"}) {
		t.Errorf("Where gave %q", got)
	}
	if got := group.Map([]string{"sam", "alex"}, isShort); !reflect.DeepEqual(got, []bool{true, false}) {
		t.Errorf("Map gave %v", got)
	}
	if group.Where(nil, isShort) == nil || group.Map(nil, isShort) == nil {
		t.Error("no elements gave nil")
	}
}
