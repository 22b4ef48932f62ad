package machine

import (
	"iter"
	"math"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
)

// Unlimited is the value of a limit that is not set.
const Unlimited = math.MaxInt64

const groupsRoot = "/sys/fs/cgroup"

// groups yields the folders of the process's control groups and of their ancestors, in version 2's one hierarchy and in
// that of version 1 which has the controller. The membership is the text of /proc/self/cgroup.
func groups(root, membership, controller string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for line := range strings.Lines(membership) {
			fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
			if len(fields) < 3 {
				continue
			}
			mount := ""
			if slices.Contains(strings.Split(fields[1], ","), controller) {
				mount = controller
			} else if fields[1] != "" {
				continue
			}
			for group := path.Clean("/" + fields[2]); ; group = path.Dir(group) {
				if !yield(path.Join(root, mount, group)) {
					return
				}
				if group == "/" {
					break
				}
			}
		}
	}
}

// read returns nothing for a file that this system does not have.
func read(elements ...string) string {
	text, _ := os.ReadFile(path.Join(elements...))
	return string(text)
}

// numberAfter parses the word after label, in the first line that starts with it.
func numberAfter(text, label string) (int64, bool) {
	for line := range strings.Lines(text) {
		if rest, found := strings.CutPrefix(line, label); found {
			word, _, _ := strings.Cut(strings.TrimSpace(rest), " ")
			number, err := strconv.ParseInt(word, 10, 64)
			return number, err == nil
		}
	}
	return 0, false
}

// sumAfter adds up the numbers after the labels. One that is missing counts as zero.
func sumAfter(text string, labels ...string) (sum int64) {
	for _, label := range labels {
		number, _ := numberAfter(text, label)
		sum += number
	}
	return sum
}
