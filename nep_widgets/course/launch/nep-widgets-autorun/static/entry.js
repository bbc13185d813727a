// JupyterLab has no option that runs a cell on opening. This extension runs the tour's first one,
// if it is unedited. If the kernel has run it already, as after a reload, it shows that result.
// It imports nothing, so it is written directly as a federated module and needs no build.
(() => {
  const seen = new WeakSet();

  async function startExplorer(app, panel) {
    if (panel?.context?.path !== "01_tour.ipynb" || !panel.sessionContext || seen.has(panel)) return;
    seen.add(panel);
    await Promise.all([panel.context.ready, panel.revealed, panel.sessionContext.ready]);
    const kernel = panel.sessionContext.session?.kernel;
    const notebook = panel.content;
    const cell = notebook.widgets.find((one) => one.model.type === "code");
    if (!kernel || !cell) return;
    await kernel.info;
    const source = cell.model.sharedModel.getSource();
    const result = await earlierResult(kernel, source);
    const { nepTourCode } = JSON.parse(document.getElementById("jupyter-config-data").textContent);
    if (result?.status === "ok") {
      cell.model.outputs.clear();
      cell.model.trusted = true; // as after running it; only trusted outputs show widgets
      cell.model.outputs.add({ output_type: "display_data", data: result.data, metadata: {} });
    } else if (result && source === nepTourCode && app.shell.currentWidget === panel) {
      notebook.activeCellIndex = notebook.widgets.indexOf(cell);
      await app.commands.execute("notebook:run-cell");
    } else return;
    bringIntoView(cell.node);
  }

  // IPython keeps the code of each cell in `In`, and its result in `Out`.
  async function earlierResult(kernel, source) {
    const last = `[Out[n] for n in Out if In[n].strip() == ${JSON.stringify(source.trim())}][-1]`;
    const request = { code: "", silent: true, user_expressions: { last } };
    return (await kernel.requestExecute(request).done).content.user_expressions?.last;
  }

  // On a laptop the title and the code would push the main chart off the first screen.
  function bringIntoView(cell, triesLeft = 100) {
    const explorer = cell.querySelector(".nep-explorer");
    if (explorer?.querySelector(".nep-scales") && explorer.querySelector(".nep-tabs path.line[d]")) {
      explorer.scrollIntoView({ block: "nearest" });
    } else if (triesLeft) {
      setTimeout(bringIntoView, 200, cell, triesLeft - 1);
    }
  }

  const plugin = {
    id: "nep-widgets-autorun:plugin",
    autoStart: true,
    activate(app) {
      app.restored.then(() => {
        app.shell.currentChanged.connect(() => startExplorer(app, app.shell.currentWidget));
        startExplorer(app, app.shell.currentWidget);
      });
    },
  };

  (window._JUPYTERLAB ??= {})["nep-widgets-autorun"] = {
    init() {},
    get: async () => () => ({ __esModule: true, default: plugin }),
  };
})();
