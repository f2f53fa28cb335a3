import type { Rights } from "../../access/rights.ts";
import type { Mode } from "../../typing/env.ts";
import type { Model } from "../../registry/model.ts";
import { CHANGING, type Endpoint } from "./endpoint.ts";
import { ID, listOf, OBJECT, objectOf, ref, requiredNames } from "./schemas.ts";

/** What the caller may do with a model. */
export function modelEndpoints(model: Model, rights: Rights): Endpoint[] {
  const permitted = recordEndpoints(model, rights).filter(([mode]) => rights.can(model, mode));
  return [
    ...model.kind === "form" ? [] : permitted.map(([, endpoint]) => endpoint),
    ...model.kind === "form" ? [] : buttonEndpoints(model, rights),
    ...rights.can(model, "read") ? formEndpoints(model, rights) : [],
  ];
}

function recordEndpoints(model: Model, rights: Rights): [Mode, Endpoint][] {
  const { name, string } = model;
  const [all, one] = [`/model/${name}`, `/model/${name}/{id}`];
  const answer = rights.can(model, "read")
    ? ref("schemas", `record.${name}`)
    : objectOf({ id: ID }, "id");
  const values = ref("schemas", `values.${name}`);
  const named = (verb: string): Pick<Endpoint, "id" | "summary"> => ({
    id: [name, verb],
    summary: `${string}: ${verb}`,
  });
  return [
    ["read", {
      ...named("search"),
      method: "get",
      path: all,
      parameters: ["domain", "order", "size", "offset", "fields"],
      answer: listOf(answer),
    }],
    ["read", { ...named("read"), method: "get", path: one, parameters: ["fields"], answer }],
    ["create", {
      ...named("create"),
      method: "post",
      path: all,
      parameters: ["fields", ...CHANGING],
      body: { ...values, ...OBJECT, required: requiredNames(model, rights) },
      status: 201,
      answer,
    }],
    ["write", {
      ...named("write"),
      method: "put",
      path: one,
      parameters: ["fields", "version", ...CHANGING],
      body: values,
      answer,
    }],
    ["delete", {
      ...named("delete"),
      method: "delete",
      path: one,
      parameters: ["version", ...CHANGING],
      status: 204,
    }],
  ];
}

function buttonEndpoints(model: Model, rights: Rights): Endpoint[] {
  return [...model.methods].flatMap(([name, { button }]): Endpoint[] =>
    button && rights.canPress(model, name)
      ? [{
        method: "post",
        path: `/model/${model.name}/{id}/${name}`,
        id: [model.name, name],
        summary: `${model.string}: ${button.string}`,
        parameters: ["fields", "version", ...CHANGING],
        answer: ref("schemas", `record.${model.name}`),
      }]
      : []
  );
}

function formEndpoints(model: Model, rights: Rights): Endpoint[] {
  const visible = [...model.fields.values()].filter((field) => rights.canSee(field));
  const events = [["on_change", "onChange"], ["on_change_with", "onChangeWith"]] as const;
  return events.flatMap(([verb, event]): Endpoint[] => {
    const names = visible.filter(({ handlers }) => handlers[event].length).map(({ name }) => name);
    if (!names.length) return [];
    return [{
      method: "post",
      path: `/model/${model.name}/${verb}`,
      id: [model.name, verb],
      summary: `${model.string}: ${verb} of ${names.join(", ")}`,
      body: ref("schemas", "FormChange"),
      answer: OBJECT,
    }];
  });
}
