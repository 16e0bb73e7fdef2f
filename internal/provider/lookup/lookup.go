// Package lookup is the data sources and functions. None of them changes anything.
package lookup

import (
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/function"

	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/typename"
)

// DataSources returns a constructor for each data source.
func DataSources() []func() datasource.DataSource {
	all := []func() datasource.DataSource{
		func() datasource.DataSource { return &holdersDataSource{base{typeName: "ghroles_role_holders"}} },
		func() datasource.DataSource { return &permissionsDataSource{base{typeName: "ghroles_permissions"}} },
		func() datasource.DataSource { return &accessDataSource{base{typeName: "ghroles_effective_access"}} },
	}
	for _, kind := range rbac.Scopes {
		all = append(all,
			func() datasource.DataSource { return &roleDataSource{base{typeName: typename.Role(kind)}, kind} },
			func() datasource.DataSource { return &rolesDataSource{base{typeName: typename.Role(kind) + "s"}, kind} })
	}
	return all
}

// Functions returns a constructor for each function.
func Functions() []func() function.Function {
	return []func() function.Function{
		func() function.Function { return baseRolePermissions{} },
		func() function.Function { return additionalPermissions{} },
	}
}
