import { type Field, isStored, type Model } from "../../registry/model.ts";
import type { Registry } from "../../registry/registry.ts";

export function storedModels({ models }: Registry): Model[] {
  return [...models.values()].filter(isStored);
}

export function storedFields({ fields }: Model): Field[] {
  return [...fields.values()].filter(({ column, name }) => column && name !== "id");
}

export function pathOf(field: Field): string {
  return `${field.model.name}.${field.name}`;
}
