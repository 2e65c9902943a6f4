package spikeloop

import "strings"

// convertEach converts the items of a list.
func convertEach[From, To any](list []From, convert func(From) To) []To {
	converted := make([]To, len(list))
	for i, item := range list {
		converted[i] = convert(item)
	}
	return converted
}

// nameOf names a value of an enumeration, which may come from a newer server.
func nameOf(value int, names ...string) string {
	if value < 0 || value >= len(names) {
		return "unknown"
	}
	return names[value]
}

// indexOf finds a name in a list, or returns an error of the given kind that shows the list.
func indexOf(kind *Error, what, name string, names []string) (int, error) {
	for index, known := range names {
		if known == name {
			return index, nil
		}
	}
	return 0, kind.withf("there is no %s %q. Known: %s", what, name, strings.Join(names, ", "))
}
