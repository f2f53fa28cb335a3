/** A script that stands in wherever tryton-sao runs text as code, which the page's policy forbids. */
export const WITHOUT_EVAL = String.raw`
(() => {
  // The menu's button is a link to "javascript:void(0)".
  jQuery(document).on("click", 'a[href^="javascript:"]', (event) => event.preventDefault());

  // The rule for plurals is compiled, though the client has the same one for every language.
  const catalogues = new Map();
  const { setMessages } = Sao.i18n;
  Sao.i18n.setMessages = function (domain, locale, messages, ...rest) {
    catalogues.set(locale, messages);
    return setMessages.call(this, domain, locale, messages, ...rest);
  };
  Sao.i18n.ngettext = function (one, many, count, ...values) {
    const locale = this.getLocale().replace("-", "_");
    const forms = [(catalogues.get(locale) ?? catalogues.get(locale.split("_")[0]))?.[one]].flat();
    const text = count === 1 ? forms[0] || one : (forms[1] ?? forms[0]) || many;
    return this.strfmt(text, ...values);
  };

  // A typed domain: literals, lists, dicts, and calls of PYSON's classes and their methods.
  const TOKEN = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|-?\.?\d[\d.]*(?:e[+-]?\d+)?|\w+|\S/gi;
  const NAMES = { true: true, false: false, null: null, undefined, ...Sao.PYSON.eval };

  globalThis.eval_pyson = (text) => {
    const tokens = text.match(TOKEN) ?? [];
    const takes = (token) => tokens[0] === token && tokens.shift();
    const needs = (condition) => {
      if (!condition) throw new SyntaxError("This is no statement: " + text);
    };

    function listUntil(end, item = value) {
      const items = [];
      while (!takes(end)) {
        items.push(item());
        needs(takes(",") || tokens[0] === end);
      }
      return items;
    }

    function entry() {
      const key = /^\w+$/.test(tokens[0]) ? tokens.shift() : value();
      needs(takes(":"));
      return [key, value()];
    }

    function operand() {
      needs(tokens.length);
      const token = tokens.shift();
      if (token === "[") return listUntil("]");
      if (token === "{") return Object.fromEntries(listUntil("}", entry));
      if (token === "(") {
        const inner = value();
        needs(takes(")"));
        return inner;
      }
      if (/^["']./.test(token)) {
        const respelled = { '"': '\\"', "\\'": "'" };
        const inner = token.slice(1, -1).replace(/\\.|"/g, (each) => respelled[each] ?? each);
        return JSON.parse('"' + inner + '"');
      }
      if (!isNaN(token)) return Number(token);
      needs(Object.hasOwn(NAMES, token));
      if (typeof NAMES[token] !== "function") return NAMES[token];
      needs(takes("("));
      return NAMES[token](...listUntil(")"));
    }

    function value() {
      let result = operand();
      while (takes(".")) {
        const method = tokens.shift();
        needs(["get", "in_", "contains"].includes(method) && takes("("));
        result = result[method](...listUntil(")"));
      }
      return result;
    }

    const result = value();
    needs(!tokens.length);
    return result;
  };
})();
`;
