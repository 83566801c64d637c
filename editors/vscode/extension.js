const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const server = { command: workspace.getConfiguration("pdsc").get("path"), args: ["lsp"] };
  client = new LanguageClient("pdsc", server, { documentSelector: ["pds", "scm"] });
  return client.start();
};

exports.deactivate = () => client?.stop();
