package terraform

import "strings"

// segments splits an address or a reference at the dots that are outside its keys.
// For `module.a["x.y"].github_team.t[0]` they are `module`, `a["x.y"]`, `github_team` and `t[0]`.
func segments(address string) (all []string) {
	start := 0
	inQuotes := false
	for i := 0; i < len(address); i++ {
		switch {
		case address[i] == '\\':
			i++
		case address[i] == '"':
			inQuotes = !inQuotes
		case address[i] == '.' && !inQuotes:
			all = append(all, address[start:i])
			start = i + 1
		}
	}
	return append(all, address[start:])
}

// blockOf returns the address of the block that an instance comes from, which has no keys.
func blockOf(address string) string {
	if !strings.Contains(address, "[") {
		return address
	}
	names := segments(address)
	for i, segment := range names {
		names[i], _, _ = strings.Cut(segment, "[")
	}
	return strings.Join(names, ".")
}

// moduleOf returns the module instance that a resource or a module call is in, which is empty for the root.
func moduleOf(address string) string {
	names := segments(address)
	return strings.Join(names[:max(len(names)-2, 0)], ".")
}

// typeOf returns the type of a resource or its block. That of a data source starts with "data.".
func typeOf(address string) string {
	names := segments(address)
	for len(names) > 2 && names[0] == "module" {
		names = names[2:]
	}
	return strings.Join(names[:len(names)-1], ".")
}

// within returns the address of something in a module.
func within(module, address string) string {
	if module == "" {
		return address
	}
	return module + "." + address
}
