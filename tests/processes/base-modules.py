"""A script's day with the base modules. xml-rpc.test.ts runs this."""
import datetime
from decimal import Decimal

from scripting import Record, Wizard, find, reload_context


def same(actual, expected):
    assert actual == expected, f"{actual!r} is not {expected!r}"


reload_context()
[unit] = find("product.uom", ("name", "=", "Unit"))
unpriced = Record("product.template", name="Before any company", default_uom=unit).save()
same((unpriced.list_price, unpriced.products[0].cost_price), (None, None))

euro = Record("currency.currency", name="Euro", code="EUR", rounding=Decimal("0.01"))
euro.add("rates", rate=Decimal(2), date=datetime.date.min)
same(euro.save().rate, 2)
Record("currency.currency.rate", currency=euro, rate=Decimal(3)).save()
spain = Record("country.country", name="Spain", code="es")
spain.add("subdivisions", name="Madrid", code="es-m")
[madrid] = spain.save().subdivisions

config = Wizard("company.company.config")
config.execute("company")
config.form.party = Record("party.party", name="Chandlery").save()
config.form.currency = euro
config.execute("add")
reload_context()
[company] = find("company.company")
employee = Record("company.employee", party=Record("party.party", name="Hand").save()).save()
user = Record("res.user", name="Hand", login="hand")
user.add("employees", employee)
user.employee = employee
same((user.save().company, user.employee), (company.id, employee.id))

party = Record("party.party", name="Pam")
[address] = party.addresses
address.street = "Calle Mayor"
address.country = spain
address.subdivision = madrid
phone = party.add("contact_mechanisms", type="phone", value="666666666")
same((phone.value, phone.value_compact), ("+34 666 66 66 66", "+34666666666"))
party.add("contact_mechanisms", type="email", value="pam@example.com")
same(party.add("identifiers", type="eu_vat", code="be 0897.290.877").code, "BE0897290877")
party.save()
same((len(party.contact_mechanisms), party.addresses[0].street), (2, "Calle Mayor"))

[address] = party.addresses
address.street_name = "Gran Vía"
address.building_number = "4"
party.contact_mechanisms[0].value = "677777777"
party.add("contact_mechanisms", type="fax", value="912345678")
party.mobile = "688888888"
party.save()
same((len(party.contact_mechanisms), party.phone), (4, "+34 677 77 77 77"))
same(party.addresses[0].street, "Gran Vía 4")

twin = Record("party.party", name="Pam", code="PAM", email="twin@example.com")
line = twin.add("identifiers", type="eu_vat", code="BE0897290877")
same(len(line.call("on_change_notify", line.form())), 1)
same((twin.save().code, twin.email), ("PAM", "twin@example.com"))

copy = party.duplicate()
same([len(copy.addresses), len(copy.contact_mechanisms), len(copy.identifiers)], [1, 4, 1])
replace = Wizard("party.replace", copy)
replace.form.destination = party
replace.execute("replace")
party.reload().active = False
Wizard("party.erase", party.save()).execute("erase")
same((copy.reload().name, party.reload().addresses[0].street), (None, None))

dozen = Record("product.uom", name="Dozen", symbol="dz", category=unit.category, factor=12.0)
same(dozen.save().rate, 0.083333333333)
template = Record("product.template", name="Lamp", default_uom=unit, list_price=Decimal("42.0000"))
template.code = "LAMP"
template.add("categories", Record("product.category", name="Lights").save())
template.products[0].cost_price = Decimal(20)
template.add("products", suffix_code="-XL").add("identifiers", type="ean", code="7351-3537")
plain, large = template.save().products
same((plain.code, large.code, large.identifiers[0].code), ("LAMP", "LAMP-XL", "73513537"))

variant = Record("product.product", template=template, suffix_code="-S")
same((variant.name, variant.list_price_used), ("Lamp", 42))
same((variant.save().code, variant.list_price, variant.cost_price), ("LAMP-S", None, 0))
template.reload().code = "L"
template.type = "service"
template.products[0].suffix_code = "0"
same([each.code for each in template.save().products], ["L0", "L-XL", "L-S"])
same(plain.duplicate().cost_price, 20)
copy = template.duplicate()
same((copy.code, copy.list_price, len(copy.products), len(copy.categories)), (None, 42, 4, 1))

replace = Wizard("product.product.replace", variant)
replace.form.destination = large
replace.execute("replace")
same((variant.reload().active, variant.replaced_by), (False, large.id))
