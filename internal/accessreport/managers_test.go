package accessreport

import (
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/terraform"
	"terraform-provider-ghroles/internal/terraform/resource"
)

// resourceOf returns a resource of an organization, which is of integrations/github if that has no id.
func resourceOf(address string, in terraform.Org, grants ...resource.Grant) terraform.Resource {
	instance := terraform.Instance{Address: address}
	if in.ID == 0 {
		instance.Type = "github_repository_collaborators"
	}
	return terraform.Resource{Instance: instance, Declaration: &resource.Declaration{Org: in, Grants: grants}}
}

func recordedGrant(target resource.Target, holder org.Account, role string) resource.Grant {
	return resource.Grant{
		Target: target,
		Holder: resource.Holder{Kind: holder.Kind, Ref: resource.Ref{ID: holder.ID, Name: holder.Name}},
		Role:   resource.Ref{Name: role},
	}
}
