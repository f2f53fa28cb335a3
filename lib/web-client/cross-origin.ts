import { SERVER_SCRIPT } from "./remote.ts";

/** A script that turns tryton-sao from its own origin and a cookie to a server and a header. */
export const CROSS_ORIGIN = String.raw`
(() => {
${SERVER_SCRIPT}
  const CALL = /^(?:([\w-]+)\/)?(rpc\/|session\/login|session\/logout)(#common\.)?/;

  jQuery.ajaxPrefilter((options) => {
    const [isCall, database, route, needsNoLogin] = CALL.exec(options.url) ?? [];
    if (!isCall) return;
    options.crossDomain = true;
    if (route !== "session/login") {
      options.url = server.url(options.url);
      if (server.login && !needsNoLogin) {
        options.headers = { authorization: server.login.authorization };
      }
      return;
    }
    options.url = server.url(database + "/rpc/");
    const [login] = JSON.parse(options.data).params;
    options.dataFilter = (text) => {
      const { id, result } = JSON.parse(text);
      if (!result) return text;
      const [user, token] = result;
      const authorization = server.authorization(login, user, token);
      server.login = { database, login, user, authorization };
      // The client would take the token for the address of a bus.
      return JSON.stringify({ id, result: [user, null] });
    };
  });

  Object.assign(Sao.Session.prototype, {
    restore() {
      const { database, login, user } = server.login ?? {};
      if (!user || database !== this.database || this.login && this.login !== login) return;
      Object.assign(this, { login, user_id: user });
    },
    store() {
      if (!this.user_id) this.unstore();
    },
    unstore() {
      server.login = null;
    },
  });

  // The first call. After a failure the client would only say that it could not connect.
  const { server_version } = Sao.Session;
  Sao.Session.server_version = () =>
    server_version().then(null, ({ status }) => {
      server.trouble(status).then((text) =>
        Sao.common.warning.run(text, Sao.i18n.gettext("Connection error"))
      );
      return jQuery.Deferred();
    });

  // A link cannot carry the header, so a click fetches the file.
  const exporting = Sao.Window.Export.prototype;
  const { set_url } = exporting;
  exporting.set_url = function () {
    set_url.call(this);
    const url = server.url(this.button_url.attr("href"));
    this.button_url.attr("href", url).off("click.fetch").on("click.fetch", (event) => {
      event.preventDefault();
      download(this.button_url.attr("href"), this.screen.model_name + ".csv")
        .catch(({ message }) => Sao.common.message.run(message, "tryton-error"));
    });
  };

  async function download(url, name) {
    const response = await fetch(url, { headers: { authorization: server.login?.authorization } });
    if (!response.ok) throw new Error((await response.json()).detail);
    Sao.common.download_file(await response.blob(), name);
  }

  const { login_dialog } = Sao.Session;
  Sao.Session.login_dialog = () => {
    const dialog = login_dialog();
    dialog.footer.append(
      jQuery("<a/>", { href: "NOTICE.txt", target: "_blank", text: "Licence and source" }),
    );
    return dialog;
  };
})();
`;
