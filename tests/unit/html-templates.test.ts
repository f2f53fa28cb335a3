import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { adopt } from "../../lib/expression/host-values.ts";
import { Scope } from "../../lib/expression/scope.ts";
import { Renderer } from "../../lib/report/template/render.ts";
import { openPage } from "../../lib/report/template/html-compile.ts";
import { fill } from "../../lib/report/template/template.ts";
import { textsOfTemplate } from "../../lib/report/template/texts.ts";
import { png } from "../support/documents.ts";
import { same } from "../support/same.ts";

async function render(html, names = {}, translations = {}) {
  const scope = Scope.of(Object.fromEntries(adopt(names)));
  const renderer = new Renderer((text) => translations[text]);
  return Buffer.from(await fill(openPage(Buffer.from(html)), scope, renderer)).toString();
}

async function check(cases, names) {
  for (const [html, expected] of cases) same(await render(html, names), expected, html);
}

Deno.test("an HTML template has Genshi's values and directives", () =>
  check([
    ["<p>${a + 1} $d.key. $$a $5 ${None}${ {'}': 1}['}'] }</p>", "<p>3 v. $a $5 1</p>"],
    [
      '<!DOCTYPE html><html xmlns:py="x"><!-- $a --><hr></hr><br></br><br><td/>&lt;&#65;</html>',
      "<!DOCTYPE html><html><hr><br><br><td></td>&lt;A</html>",
    ],
    ['<ul><li py:if="n < 2" py:for="n in range(3)">$n</ul>', "<ul><li>0</li><li>1</li></ul>"],
    [
      '<table><py:for each="n in (1, 2)"><tr py:with="m = n * a"><td py:content="m">x</td></tr></py:for></table>',
      "<table><tr><td>2</td></tr><tr><td>4</td></tr></table>",
    ],
    [
      '<p py:choose="a"><b py:when="1">one</b><py:when test="2">two</py:when><i py:otherwise="">many</i></p>',
      "<p>two</p>",
    ],
    [
      '<p py:strip="a"><b py:replace="a">x</b><i py:strip="">y</i><i py:strip="0"/></p>',
      "2y<i></i>",
    ],
    [
      `<p py:attrs="{'id': a, 'lang': None}" class="\${None}"><input checked="\${a == 1}"></p>`,
      '<p id="2"><input></p>',
    ],
    ["<p><script>$a < `$${b}`</script></p>", "<p><script>$a < `${b}`</script></p>"],
    ['<p i18n:msg="a">é $a</p>', "\ufeff<p>é 2</p>"],
    ["<meta charset=UTF-8><p>é</p>", '<meta charset="UTF-8"><p>é</p>'],
  ], { a: 2, d: { key: "v" } }));

Deno.test("a value stays text in text, attributes and styles", async () => {
  const escaped = "&lt;/p&gt;&lt;b&gt;&#34;&#39;&amp;${a}";
  await check([
    ["<p title=$x>$x</p>", `<p title="${escaped}">${escaped}</p>`],
    ["<p><textarea>$x</textarea></p>", `<p><textarea>${escaped}</textarea></p>`],
    ['<p style="color: $colour; top: $x"/>', '<p style="color: rgb(1, 2, 3); top: unset"></p>'],
    ["<p><style>a > b { top: ${x} }</style></p>", "<p><style>a > b { top: unset }</style></p>"],
    ["<a href=\"/find?q=${'a&b#c'}\"/>", '<a href="/find?q=a%26b%23c"></a>'],
  ], { x: "</p><b>\"'&${a}", colour: "rgb(1, 2, 3)" });
});

Deno.test("a value cannot make an address run code", async () => {
  const templates = [
    '<a href="$x"/>',
    '<a HREF=" ${x[:4]}${x[4:]}"/>',
    `<a py:attrs="{'Href': x}"/>`,
  ];
  for (const x of ["javascript:f()", " \x01Java\tScript:f()", "data:text/html,x", "vbscript:f"]) {
    for (const html of templates) same(await render(html, { x }), '<a href="about:invalid"></a>');
  }
  await check([
    ["<a href=\"java${'script:f()'}\"/>", '<a href="about:invalid"></a>'],
    ['<a href="$x"/>', '<a href="https://example.com/?a=1&amp;b"></a>'],
    ['<a href="tryton://$host/main"/>', '<a href="tryton://h:8000/main"></a>'],
  ], { x: "https://example.com/?a=1&b", host: "h:8000" });
  for (const name of ["onclick", "srcdoc", 'a="" b']) {
    await assert.rejects(render('<p py:attrs="{name: 1}"/>', { name }), /as code|is no attribute/);
  }
});

Deno.test("a picture is embedded, and the page's own words are translated", async () => {
  const logo = png(1, 1);
  const html = '<p> Dear\n  reader, $a <img src="$logo" alt="Logo"><style>p {}</style></p>';
  same(textsOfTemplate(Buffer.from(html)), ["Dear reader,", "Logo"]);
  same(
    await render(html, { a: "Logo", logo }, { "Dear reader,": "<Cher>", Logo: '"' }),
    `<p> &lt;Cher&gt; Logo <img src="data:image/png;base64,${
      Buffer.from(logo).toString("base64")
    }" alt="&#34;"><style>p {}</style></p>`,
  );
});

Deno.test("an HTML template that is broken, or could run a value, is refused", () => {
  const cases = [
    ["<script>f('${a}')</script>", /<\$\{a\}>: A value in a script could run as code/],
    ['<script py:content="a"/>', /in a script/],
    ["<svg><script><g>${a}</g></script></svg>", /in a script/],
    ['<b onclick="f(${a})"/>', /"onclick" of <b> could run as code/],
    ['<script src="$a"/>', /as code/],
    ['<iframe srcdoc="$a"/>', /as code/],
    ['<meta http-equiv="refresh" content="$a">', /as code/],
    ['<a href="javascript:f($a)"/>', /as code/],
    ["${a<b}", /Close it with "}"/],
    ["${a +}", /Expected a name/],
    ['\n<py:if test="a">x', /^Line 2: Close <py:if>/],
    ['<p py:if="a"><div>x</div></p>', /No paragraph is open/],
    ['<title><py:if test="a">x</py:if></title>', /cannot stand in this element/],
    ['<b py:when="a"/>', /within py:choose/],
    ['<b py:def="f()"/>', /<py:def>: The directives are/],
    ["<?python a = 1 ?>", /Python code is not run/],
    ["<b>".repeat(101), /limit on XML nesting/],
    ["\xe9", /not UTF-8/],
  ];
  for (const [html, message] of cases) {
    const bytes = Buffer.from(`<div>${html}</div>`, "latin1");
    assert.throws(() => openPage(bytes), { name: "InputError", message }, html);
  }
});
