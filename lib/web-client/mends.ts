/** A script that mends faults of tryton-sao 8.0, which no answer of a server can get round. */
export const CLIENT_MENDS = `
(() => {
  // A refused request for a new password shows nothing.
  const { do_reset_password } = Sao.Session.prototype;
  Sao.Session.prototype.do_reset_password = function () {
    return do_reset_password.call(this).fail(({ responseJSON, statusText }) => {
      Sao.common.message.run([responseJSON?.error?.[1] ?? statusText].flat()[0], "tryton-warning");
    });
  };

  // A graph loads "#", the number of records, as if it were a field.
  const { load } = Sao.Record.prototype;
  Sao.Record.prototype.load = function (name, ...rest) {
    return name === "#" ? jQuery.when() : load.call(this, name, ...rest);
  };

  // A click on a bar looks its records up by the bar's place, and they are kept by its label.
  const chart = Sao.View.Graph.Chart.prototype;
  const { _bb_config, _action_key } = chart;
  chart._bb_config = function (data) {
    const config = _bb_config.call(this, data);
    this.labels = config.axis.x.type === "category" && data.columns[0].slice(1);
    // A board has other things to fit on the screen.
    if (this.el.closest(".board").length) config.size = { height: 280 };
    // A count has no fractions.
    if (this.yfields.every(({ name }) => name === "#")) {
      config.axis.y = { tick: { format: (count) => Number.isInteger(count) ? count : "" } };
    }
    return config;
  };
  chart._action_key = function (data) {
    return this.labels ? this.labels[data.x] : _action_key.call(this, data);
  };

  // A board works out the domain of each action, and never hands it to the list.
  Object.defineProperty(Sao.View.Board.Action.prototype, "screen", {
    set(screen) {
      screen.domain = this.domain;
      Object.defineProperty(this, "screen", { value: screen, writable: true });
    },
  });

  // The preferences are drawn empty first, and a choice of that drawing may land after the real one.
  const preferences = Sao.Window.Preferences.prototype;
  const { init } = preferences;
  preferences.init = function (...given) {
    init.apply(this, given);
    this.el.on("shown.bs.modal", () => this.screen.display());
  };

  // A window that opens on a list of forms does not search.
  const { add } = Sao.Tab;
  Sao.Tab.add = function (tab) {
    const { screen, attributes } = tab;
    if (screen?.current_view?.view_type === "list-form" && !attributes.res_id) {
      screen.search_filter();
    }
    return add.call(this, tab);
  };
})();
`;
