package splitmix

import "testing"

func TestSequenceIsThePublishedOne(t *testing.T) {
	for place, want := range []uint64{6457827717110365317, 3203168211198807973, 9817491932198370423} {
		if got := At(1234567, uint64(place)); got != want {
			t.Errorf("number %d is %d, want %d", place, got, want)
		}
	}
}
