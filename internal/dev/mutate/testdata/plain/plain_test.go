package plain

import "testing"

func TestName(t *testing.T) {
	if name() != "plain" {
		t.Fail()
	}
}
