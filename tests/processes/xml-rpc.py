"""Calls a running server with the arguments that proteus sends. xml-rpc.test.ts runs this."""
import base64
import datetime
import json
import os
import socket
import unittest
import uuid
from contextlib import closing, contextmanager
from decimal import Decimal
from http.client import HTTPConnection
from xmlrpc.client import Fault, Marshaller, ProtocolError, ServerProxy, dumps, loads

HOST = os.environ["SERVER_URL"].split("//")[1]
PASSWORD = os.environ["ADMIN_PASSWORD"]

socket.setdefaulttimeout(60)
Marshaller.dispatch[Decimal] = lambda _, value, write: write(
    f"<value><bigdecimal>{value}</bigdecimal></value>")


def connect(login=f"admin:{PASSWORD}@", path="/main/rpc/", **options):
    return ServerProxy(
        f"http://{login}{HOST}{path}", allow_none=True, use_builtin_types=True, **options)


def day(year, month, day):
    return {"__class__": "date", "year": year, "month": month, "day": day}


def post(body, headers):
    with closing(HTTPConnection(HOST)) as connection:
        connection.request("POST", "/main/rpc/", body.encode(), headers)
        response = connection.getresponse()
        return response.status, response.read()


def basic(content_type):
    secret = base64.b64encode(f"admin:{PASSWORD}".encode()).decode()
    return {"Authorization": f"Basic {secret}", "Content-Type": content_type}


class XmlRpc(unittest.TestCase):
    def setUp(self):
        self.server = connect()
        self.addCleanup(self.server("close"))
        self.context = self.server.model.res.user.get_preferences(True, {})
        self.mark = uuid.uuid4().hex
        self.genre = self.make("library.genre", name=self.mark)
        self.editor = self.make("library.editor", name=self.mark, genres=[("add", [self.genre])])
        self.author = self.make("library.author", name=self.mark)

    def call(self, method, *params, **context):
        return getattr(self.server, method)(*params, {**self.context, **context})

    def make(self, model, **values):
        return self.call(f"model.{model}.create", [values])[0]

    def make_book(self, title="Emma", **values):
        return self.make(
            "library.book", title=title, author=self.author, editor=self.editor, **values)

    def read(self, model, id, name):
        return self.call(f"model.{model}.read", [id], [name, "_timestamp"])[0][name]

    def blank_form(self, model):
        """A new record as proteus sends it: every field, with the defaults laid over."""
        fields = self.call(f"model.{model}.fields_get", None)
        blanks = {"boolean": False, "one2many": [], "many2many": []}
        form = {name: blanks.get(field["type"]) for name, field in fields.items()}
        return {**form, **self.call(f"model.{model}.default_get", list(fields), False), "id": -1}

    def start_wizard(self, name, model, ids):
        id, start, _ = self.call(f"wizard.{name}.create")
        active = dict(active_model=model, active_id=ids[0], active_ids=ids, action_id=None)

        def step(forms, state, **context):
            return self.call(f"wizard.{name}.execute", id, forms, state, **active, **context)

        view = step({}, start)["view"]
        form = {**self.blank_form(view["fields_view"]["model"]), **view["defaults"]}
        return id, step, view, {key: value for key, value in form.items() if "." not in key}

    @contextmanager
    def fault(self, code, pattern):
        with self.assertRaises(Fault) as caught:
            yield
        self.assertEqual(caught.exception.faultCode, code)
        self.assertRegex(caught.exception.faultString, pattern)

    @contextmanager
    def status(self, code):
        with self.assertRaises(ProtocolError) as caught:
            yield
        self.assertEqual(caught.exception.errcode, code)

    def test_calls_without_a_login(self):
        with connect("", "/rpc/") as server:
            self.assertEqual(server.common.server.version(), "8.0")
            self.assertEqual(server.common.db.list(), ["main"])

    def test_every_model_opens(self):
        methods = self.server.system.listMethods()
        self.assertIn("model.library.book.create_exemplaries", methods)
        for method in methods:
            if not method.endswith(".fields_get"):
                continue
            model = method[len("model."):-len(".fields_get")]
            with self.subTest(model):
                fields = self.call(method, None)
                for name, field in fields.items():
                    self.assertEqual(field["name"], name)
                    self.assertIsInstance(field["string"], str)
                    self.assertIsInstance(field.get("relation_field", ""), str)
                form = self.blank_form(model)
                for hook in ["on_change", "on_change_with"]:
                    changes = self.call(f"model.{model}.{hook}", form, list(fields))
                    self.assertIsInstance(changes, dict)
                if f"model.{model}.search" in methods:
                    ids = self.call(f"model.{model}.search", [], 0, 1, None)
                    eager = [name for name in fields if fields[name]["loading"] == "eager"]
                    self.call(f"model.{model}.read", ids, eager + ["_timestamp"])

    def test_forms(self):
        form = {"id": -1, "editor": self.editor, "genre": None}
        changes = self.call("model.library.book.on_change", form, ["editor"])
        self.assertEqual(changes["genre"], self.genre)

        line = {**self.blank_form("library.book"), "id": -2, "genre": self.genre}
        del line["author"]
        form = {"id": self.author, "books": [line]}
        changes = self.call("model.library.author.on_change", form, ["books"])
        self.assertEqual(changes, {"number_of_books": 1, "genres": [self.genre]})

        form = {"id": -1, "age": None, "birth_date": day(1775, 12, 16),
                "death_date": day(1817, 7, 18)}
        changes = self.call("model.library.author.on_change_with", form, ["age"])
        self.assertEqual(changes, {"age": 41})

    def test_records_and_their_values(self):
        cover = bytes(range(256)) * 200
        line = {"identifier": self.mark, "acquisition_price": Decimal("5.10")}
        book = self.make_book(
            cover=cover, publishing_date=None, edition_stopped=True, page_count=474,
            exemplaries=[("create", [{**line, "acquisition_date": day(2024, 2, 29)}])])
        self.assertEqual(self.read("library.book", book, "cover"), cover)
        self.assertIs(self.read("library.book", book, "edition_stopped"), True)
        self.assertIsNone(self.read("library.book", book, "publishing_date"))

        [exemplary] = self.read("library.book", book, "exemplaries")
        [values] = self.call("model.library.book.exemplary.read", [exemplary],
                             ["acquisition_price", "acquisition_date", "create_date"])
        self.assertEqual(repr(values["acquisition_price"]), "Decimal('5.10')")
        self.assertEqual(values["acquisition_date"], day(2024, 2, 29))
        self.assertIsInstance(values["create_date"], datetime.datetime)
        since = [("author", "=", self.author), ("create_date", ">=", values["create_date"])]
        self.assertEqual(self.call("model.library.book.search", since, 0, None, None), [book])

        lines = [("add", [exemplary]), ("write", [exemplary], {"acquisition_price": None})]
        self.assertIsNone(self.call("model.library.book.write", [book], {"exemplaries": lines},
                                    _timestamp={f"library.book,{book}": None}))
        [copy] = self.call("model.library.book.copy", [book], None)
        self.call("model.library.book.delete", [book], _timestamp={})
        self.assertEqual(self.read("library.author", self.author, "books"), [copy])

    def test_text_stays_text(self):
        # Through JSON, since Python's client sends no carriage return that XML keeps.
        book = self.make_book()
        text = "a\r\n<b> &amp; ]]> \x85\u2028😀 %s z"
        write = {"method": "model.library.book.write",
                 "params": [[book], {"summary": text % "\x0b\uffff"}, {}]}
        post(json.dumps(write), basic("application/json"))
        self.assertEqual(self.read("library.book", book, "summary"), text % "\ufffd\ufffd")

    def test_encodings(self):
        book = self.make_book()
        for encoding in ["utf-8", "us-ascii", "iso-8859-1"]:
            with connect(encoding=encoding) as server:
                server.model.library.book.write([book], {"summary": f"é€ {encoding}"}, {})
            self.assertEqual(self.read("library.book", book, "summary"), f"é€ {encoding}")
        with connect(encoding="koi8-r") as server, self.status(415):
            server.system.listMethods()

    def test_button_and_wizard(self):
        book = self.make_book()
        action = self.call("model.library.book.create_exemplaries", [book])
        self.assertEqual(action["type"], "ir.action.wizard")
        name = action["wiz_name"]
        id, step, view, form = self.start_wizard(name, "library.book", [book])
        self.assertEqual([each["state"] for each in view["buttons"]], ["end", "create_exemplaries"])
        form.update(
            number_of_exemplaries=2, identifier_start=self.mark, acquisition_price=Decimal("9.90"))
        [(window, _)] = step({view["state"]: form}, "create_exemplaries")["actions"]
        self.call(f"wizard.{name}.delete", id)
        domain = json.loads(window["pyson_domain"])
        made = self.call(f"model.{window['res_model']}.search", domain, 0, None, None)
        self.assertEqual(len(made), 2)
        self.assertCountEqual(made, self.read("library.book", book, "exemplaries"))

    def test_action_by_its_declared_name(self):
        id = self.call("model.ir.model.data.get_id", "library", "act_exemplary")
        action = self.call("model.ir.action.get_action_value", id)
        self.assertEqual(action["res_model"], "library.book.exemplary")
        with self.fault(1, "No record is declared"):
            self.call("model.ir.model.data.get_id", "library", "absent")

    def test_warning(self):
        books = [self.make_book("One", page_count=1), self.make_book("Two", page_count=2)]
        _, step, view, form = self.start_wizard("library.book.fuse", "library.book", books)
        forms = {view["state"]: form}
        with self.fault(2, r"^The books differ in: Pages\. - Where"):
            step(forms, "check_compatibility")
        preview = step(forms, "check_compatibility", _skip_warnings=True)["view"]
        [line] = preview["defaults"]["final_book"]
        # proteus gives a shown line an id of its own.
        line = {**self.blank_form("library.book"), **line, "id": -2}
        self.assertEqual(step({"preview": {"id": -1, "final_book": [line]}}, "merge"), {})
        self.assertEqual(self.read("library.author", self.author, "books"), books[:1])

    def test_faults(self):
        with self.fault(1, r"^The ISBN is not .* - Check its thirteen digits\.$"):
            self.make_book(isbn="1")
        with self.fault(1, r'^The value "<&>+" of the field "ISBN"'):
            self.make_book(isbn="<&" + ">" * 12)
        with self.fault(1, r"^The date 2023-02-31 does not exist\.$"):
            self.make_book(publishing_date=day(2023, 2, 31))
        with self.fault(3, "^Password for admin$"):
            self.server.common.db.login("admin", {})
        [read] = self.call("model.library.author.read", [self.author], ["_timestamp"])
        stamps = {f"library.author,{self.author}": read["_timestamp"]}
        self.call("model.library.author.write", [self.author], {"name": "A"}, _timestamp=stamps)
        with self.fault(4, "^Somebody changed"):
            self.call("model.library.author.write", [self.author], {"name": "B"}, _timestamp=stamps)

    def test_logins(self):
        for login in ["", "admin:wrong@"]:
            with connect(login) as server, self.status(401):
                server.system.listMethods()
        with connect("") as server:
            id, token, _ = server.common.db.login("admin", {"password": PASSWORD})
        secret = base64.b64encode(f"admin:{id}:{token}".encode()).decode()
        with connect("", headers=[("Authorization", f"Session {secret}")]) as server:
            self.assertEqual(server.model.res.user.get_preferences(True, {}), self.context)
            server.common.db.logout()
            with self.status(401):
                server.system.listMethods()

    def test_connection_outlives_a_refusal(self):
        with self.status(403):
            self.call("model.library.book.no_such_method")
        with self.status(400):
            self.call("model.library.book.search", [("page_count", "=", float("nan"))])
        self.assertEqual(self.read("library.author", self.author, "name"), self.mark)

    def test_raw_bodies(self):
        call = dumps((), "common.server.version")
        status, answer = post(call, basic("application/xml"))
        self.assertEqual((status, loads(answer)[0]), (200, ("8.0",)))
        with_dtd = call.replace("<methodCall>", '<!DOCTYPE a [<!ENTITY b "c">]><methodCall>')
        for body, cause in [(with_dtd, b"DTD"), (call[:-5], b"Malformed XML")]:
            status, answer = post(body, basic("text/xml"))
            self.assertEqual(status, 400)
            self.assertIn(cause, answer)


unittest.main()
