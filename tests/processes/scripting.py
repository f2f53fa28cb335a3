"""Records that behave as a script's do with Tryton's Python client: they start from default_get,
run on_change after each entry, and save what has changed and is not read-only."""
import datetime
import itertools
import os
from decimal import Decimal
from xmlrpc.client import Marshaller, ServerProxy

Marshaller.dispatch[Decimal] = lambda _, value, write: write(
    f"<value><bigdecimal>{value}</bigdecimal></value>")

server = ServerProxy(
    os.environ["SERVER_URL"].replace("//", f"//admin:{os.environ['ADMIN_PASSWORD']}@")
    + "/main/rpc/", allow_none=True, use_builtin_types=True)
context = {}
new_ids = itertools.count(-1, -1)
definitions = {}
LISTS = ("one2many", "many2many")


def call(method, *params, **more):
    return getattr(server, method)(*params, {**context, **more})


def reload_context():
    context.clear()
    context.update(call("model.res.user.get_preferences", True))


def find(model, *domain):
    return [Record(model, id) for id in call(f"model.{model}.search", domain, 0, None, None)]


class Record:
    def __init__(self, model, id=None, **values):
        if model not in definitions:
            definitions[model] = call(f"model.{model}.fields_get", None)
        vars(self).update(model=model, fields=definitions[model], id=id or next(new_ids),
                          values={}, changed=set(), owner=None, back=None)
        if not id:
            self.start(self.call("default_get", list(self.fields), False))
        for name, value in values.items():
            setattr(self, name, value)

    def call(self, method, *params):
        return call(f"model.{self.model}.{method}", *params)

    def start(self, defaults):
        self.take(defaults)
        self.react(sorted(name for name in defaults if "." not in name))

    def take(self, values):
        for name, value in values.items():
            if name in self.fields and name != "id":
                if self.fields[name]["type"] in LISTS:
                    value = [self.line(name, each) for each in value or []]
                self.values[name] = value
                self.changed.add(name)

    def line(self, name, given):
        field = self.fields[name]
        line = Record(field["relation"], given if isinstance(given, int) else None)
        if isinstance(given, dict):
            line.start(given)
        vars(line).update(owner=(self, name), back=field.get("relation_field"))
        return line

    def __getattr__(self, name):
        kind = self.fields[name]["type"]
        if name not in self.values:
            blank = {"boolean": False}.get(kind)
            value = self.call("read", [self.id], [name])[0][name] if self.id > 0 else blank
            self.values[name] = (
                [self.line(name, id) for id in value or []] if kind in LISTS else value)
        return self.values[name]

    def __setattr__(self, name, value):
        if isinstance(value, datetime.date):
            value = dict(__class__="date", year=value.year, month=value.month, day=value.day)
        self.values[name] = value.id if isinstance(value, Record) else value
        self.changed.add(name)
        self.react([name])

    def add(self, name, record=None, /, **values):
        line = self.line(name, record.id if record else {})
        setattr(self, name, [*getattr(self, name), line])
        for each, value in values.items():
            setattr(line, each, value)
        return line

    def shown(self, name):
        if name == self.back:
            return self.owner[0].form(but=self.owner[1])
        value, field = getattr(self, name), self.fields[name]
        if field["type"] == "one2many":
            return [line.form(but=field.get("relation_field")) for line in value]
        return [line.id for line in value] if field["type"] == "many2many" else value

    def form(self, but=None):
        names = self.fields if self.id < 0 else self.changed
        return {**{name: self.shown(name) for name in names if name != but}, "id": self.id}

    def arguments(self, paths):
        values = {"id": self.id}
        for path in paths:
            head, _, rest = path.partition(".")
            if path in self.fields and path != "id":
                values[path] = self.shown(path)
            elif rest and head == f"_parent_{self.back}":
                values[path] = self.owner[0].shown(rest)
        return values

    def react(self, names):
        paths = [path for name in names for path in self.fields[name].get("on_change") or []]
        if paths:
            self.take(self.call("on_change", self.arguments(paths), names))
        for name, field in self.fields.items():
            paths = field.get("on_change_with") or []
            if set(paths) & set(names):
                self.take(self.call("on_change_with", self.arguments([*paths, name]), [name]))
        if self.owner:
            self.owner[0].changed.add(self.owner[1])
            self.owner[0].react([self.owner[1]])

    def saved(self):
        values = {}
        for name in list(self.values if self.id < 0 else self.changed):
            kind, value = self.fields[name]["type"], self.values[name]
            if name == self.back or self.fields[name].get("readonly") and kind != "one2many":
                continue
            if kind in LISTS:
                if not value:
                    continue
                for line in value:
                    line.call("pre_validate", line.form())
                value = [
                    ("add", [line.id for line in value if line.id > 0]),
                    ("create", [line.saved() for line in value if line.id < 0]),
                    *[("write", [line.id], line.saved())
                      for line in value if line.id > 0 and line.changed]]
            values[name] = value
        return values

    def save(self):
        if self.id < 0:
            [vars(self)["id"]] = self.call("create", [self.saved()])
        else:
            self.call("write", [self.id], self.saved())
        return self.reload()

    def reload(self):
        vars(self).update(values={}, changed=set())
        return self

    def duplicate(self):
        return Record(self.model, self.call("copy", [self.id], None)[0])


class Wizard:
    def __init__(self, name, record=None):
        self.name, self.form = name, None
        self.context = record and dict(
            active_model=record.model, active_id=record.id, active_ids=[record.id]) or {}
        self.id, start, _ = call(f"wizard.{name}.create", **self.context)
        self.execute(start)

    def execute(self, state):
        forms = {self.state: self.form.form()} if self.form else {}
        view = call(f"wizard.{self.name}.execute", self.id, forms, state,
                    _skip_warnings=True, **self.context).get("view")
        if view:
            self.state, self.form = view["state"], Record(view["fields_view"]["model"])
            self.form.start(view["defaults"])
