package main

import "testing"

func TestParseBytes(t *testing.T) {
	for text, want := range map[string]int64{
		"100": 100, "100B": 100, "2k": 2 << 10, "500M": 500 << 20, "500 MB": 500 << 20, "1.5GiB": 3 << 29, "1T": 1 << 40,
		"": 0, "G": 0, "0": 0, "-1M": 0, "1e30": 0, "nan": 0, "5X": 0,
	} {
		if got, err := parseBytes(text); got != want || (err == nil) != (want > 0) {
			t.Errorf("%q: got %d, %v; want %d", text, got, err, want)
		}
	}
}
