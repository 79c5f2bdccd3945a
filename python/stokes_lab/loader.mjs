// What each figure of a Jupyter notebook stores. It borrows the real widget.mjs from the one model
// that holds it: `_Script` of _widget.py.

/**
 * @typedef {{ render: (context: Context) => () => void }} Widget
 * @typedef {{ get: (key: string) => string, stokesLab?: Promise<{ default: Widget }> }} Script
 * @typedef {{ get_model: (id: string) => Promise<Script> }} Manager
 * @typedef {{ model: { get: (key: string) => string, widget_manager: Manager } }} Context
 */

/** @type {(source: string) => Promise<{ default: Widget }>} */
function load(source) {
  const address = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
  return import(address).finally(() => URL.revokeObjectURL(address));
}

/** @type {(context: Context) => Promise<() => void>} */
async function render(context) {
  const { model } = context;
  const id = model.get("_script").replace("IPY_MODEL_", "");
  const script = await model.widget_manager.get_model(id);
  script.stokesLab ??= load(script.get("source"));
  return (await script.stokesLab).default.render(context);
}

export default { render };
