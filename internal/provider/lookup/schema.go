package lookup

import (
	"fmt"
	"maps"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"
)

func computedString(about string) schema.StringAttribute {
	return schema.StringAttribute{Computed: true, MarkdownDescription: about}
}

func computedInt(about string) schema.Int64Attribute {
	return schema.Int64Attribute{Computed: true, MarkdownDescription: about}
}

func computedBool(about string) schema.BoolAttribute {
	return schema.BoolAttribute{Computed: true, MarkdownDescription: about}
}

func computedStringList(about string) schema.ListAttribute {
	return schema.ListAttribute{Computed: true, ElementType: types.StringType, MarkdownDescription: about}
}

func computedStrings(about string) schema.SetAttribute {
	return schema.SetAttribute{Computed: true, ElementType: types.StringType, MarkdownDescription: about}
}

// computedList is a list of objects and not a nested attribute, which mock_data in `terraform test` cannot fill.
// An object's type has no place for descriptions, so they go into the list's.
func computedList(about string, attributes map[string]schema.Attribute) schema.ListAttribute {
	about += " Each has:"
	for _, name := range slices.Sorted(maps.Keys(attributes)) {
		about += fmt.Sprintf("\n  - `%s`: %s", name, attributes[name].GetMarkdownDescription())
	}
	return schema.ListAttribute{
		Computed:            true,
		MarkdownDescription: about,
		ElementType:         schema.NestedAttributeObject{Attributes: attributes}.Type(),
	}
}
