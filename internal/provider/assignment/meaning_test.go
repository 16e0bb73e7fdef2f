package assignment

import "testing"

func TestWhatANameInStateMeans(t *testing.T) {
	const inState, other, nobody = 1, 2, 0
	tests := []struct {
		name              string
		exists            bool
		owner             int64
		seenChangingHands bool
		want              meaning
	}{
		{name: "nothing happened", exists: true, owner: inState, want: unchanged},
		{
			name:              "the name came back after the refresh",
			exists:            true,
			owner:             inState,
			seenChangingHands: true,
			want:              unchanged,
		},
		{name: "a rename left the name free", exists: true, owner: nobody, want: renamed},
		{
			name:              "the name was taken and is free again",
			exists:            true,
			owner:             nobody,
			seenChangingHands: true,
			want:              renamed,
		},
		{name: "the name passed on after the refresh", exists: true, owner: other, want: succeeded},
		{name: "the refresh saw the name pass on", exists: true, owner: other, seenChangingHands: true, want: renamed},
		{name: "deleted and made again", owner: other, want: recreated},
		{
			name:              "deleted after the refresh saw the name pass on",
			owner:             other,
			seenChangingHands: true,
			want:              recreated,
		},
		{name: "deleted", owner: nobody, want: gone},
		{name: "deleted, and so was the name's next owner", owner: nobody, seenChangingHands: true, want: gone},
	}
	for _, test := range tests {
		n := trackedName{id: inState, exists: test.exists, owner: test.owner, seenChangingHands: test.seenChangingHands}
		if got := n.meaning(); got != test.want {
			t.Errorf("%s: the meaning is %d, want %d", test.name, got, test.want)
		}
	}
}
