// Package addrs takes apart the addresses that Terraform's plans and states give to resources and module calls,
// such as `module.teams["docs"].github_team_membership.all["sam"]`.
package addrs

import (
	"strconv"
	"strings"
)

// Block returns the address of the block that an instance comes from, which has no keys.
func Block(address string) string {
	if !strings.Contains(address, "[") {
		return address
	}
	names := segments(address)
	for i, segment := range names {
		names[i], _, _ = strings.Cut(segment, "[")
	}
	return strings.Join(names, ".")
}

// Type returns the type of a resource or its block. That of a data source starts with "data.".
func Type(address string) string {
	_, local := split(address)
	return strings.Join(local[:len(local)-1], ".")
}

// Within returns the address of something in a module.
func Within(module, address string) string {
	if module == "" {
		return address
	}
	return module + "." + address
}

// Step is a block, and one of its instances.
type Step struct {
	// Name is that of a module call, or "type.name", or "data.type.name".
	Name string
	// Key is count.index or each.key as text. It is empty for a block that is not repeated.
	Key string
}

// Steps returns the module calls that lead to a resource instance, outermost first, and the instance in the last.
func Steps(address string) (calls []Step, resource Step) {
	modules, local := split(address)
	for i := 1; i < len(modules); i += 2 {
		calls = append(calls, stepOf(modules[i]))
	}
	return calls, stepOf(strings.Join(local, "."))
}

// templateEscapes undoes what HCL's quoting adds to Go's.
var templateEscapes = strings.NewReplacer("$${", "${", "%%{", "%{")

func stepOf(segment string) Step {
	name, key, _ := strings.Cut(segment, "[")
	key = strings.TrimSuffix(key, "]")
	if unquoted, err := strconv.Unquote(key); err == nil {
		key = templateEscapes.Replace(unquoted)
	}
	return Step{Name: name, Key: key}
}

// split returns the segments of an address's module, and those that follow them.
func split(address string) (modules, local []string) {
	all := segments(address)
	n := 0
	for len(all)-n > 2 && all[n] == "module" {
		n += 2
	}
	return all[:n], all[n:]
}

// segments splits an address at the dots that are outside its keys.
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
