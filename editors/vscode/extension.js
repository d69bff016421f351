// Starts `macrowalk lsp` and `macrowalk dap`. All the rest is in the protocols.

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

const LANGUAGES = ["lfe", "scheme", "blisp", "oftlisp"];

/**
 * @param {vscode.ExtensionContext} context
 * @returns {Promise<void>}
 */
exports.activate = async (context) => {
  const command = vscode.workspace.getConfiguration("macrowalk").get("path", "macrowalk");
  const documentSelector = ["file", "untitled"].flatMap((scheme) => LANGUAGES.map((language) => ({ scheme, language })));
  const client = new LanguageClient("macrowalk", { command, args: ["lsp"] }, { documentSelector });

  /** @type {vscode.DebugAdapterDescriptorFactory} */
  const adapter = {
    createDebugAdapterDescriptor: (session) =>
      new vscode.DebugAdapterExecutable(command, ["dap"], { cwd: session.workspaceFolder?.uri.fsPath }),
  };
  /** @type {vscode.DebugConfigurationProvider} */
  const withoutLaunchFile = {
    resolveDebugConfiguration: (_folder, given) =>
      given.type ? given : { ...given, type: "macrowalk", request: "launch", name: "macrowalk", program: "${file}", stopOnEntry: true },
  };

  context.subscriptions.push(
    client,
    vscode.debug.registerDebugAdapterDescriptorFactory("macrowalk", adapter),
    vscode.debug.registerDebugConfigurationProvider("macrowalk", withoutLaunchFile),
  );
  await client.start();
};
