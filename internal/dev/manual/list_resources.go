package main

import (
	"context"
	"fmt"

	tfjson "github.com/hashicorp/terraform-json"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
	"github.com/zclconf/go-cty/cty"

	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/provider"
)

// listResourceSchemas returns the schemas of the list resources, as Terraform 1.14 would report them.
func listResourceSchemas(ctx context.Context) (map[string]*tfjson.Schema, error) {
	server := provider.NewServer("manual", api.System{})
	response, err := server.GetProviderSchema(ctx, &tfprotov6.GetProviderSchemaRequest{})
	if err != nil {
		return nil, err
	}
	schemas := map[string]*tfjson.Schema{}
	for name, schema := range response.ListResourceSchemas {
		block := &tfjson.SchemaBlock{
			Description: schema.Block.Description,
			Attributes:  map[string]*tfjson.SchemaAttribute{},
		}
		for _, attribute := range schema.Block.Attributes {
			if !tftypes.String.Equal(attribute.Type) {
				return nil, fmt.Errorf("%s.%s is no string; add its type to listResourceSchemas", name, attribute.Name)
			}
			block.Attributes[attribute.Name] = &tfjson.SchemaAttribute{
				AttributeType: cty.String,
				Description:   attribute.Description,
				Optional:      attribute.Optional,
				Required:      attribute.Required,
			}
		}
		schemas[name] = &tfjson.Schema{Block: block}
	}
	return schemas, nil
}
