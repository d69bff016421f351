// Debugs a.lfe with Microsoft's client, and prints each stop.

const path = require("path");
const { DebugClient } = require("@vscode/debugadapter-testsupport");

async function main() {
  const client = new DebugClient("macrowalk", "dap", "macrowalk");
  const program = path.resolve("a.lfe");
  client.defaultTimeout = 300000;
  await client.start();
  await client.hitBreakpoint({ program }, { path: program, line: 4 });
  for (const request of ["continue", "continue", "reverseContinue", "stepBack"]) {
    const [stop] = await Promise.all([client.waitForEvent("stopped"), client.send(request, { threadId: 1 })]);
    const frame = (await client.stackTraceRequest({ threadId: 1 })).body.stackFrames[0];
    const scope = (await client.scopesRequest({ frameId: frame.id })).body.scopes[0];
    const [variable] = (await client.variablesRequest(scope)).body.variables;
    console.log(stop.body.reason, `${variable.name}=${variable.value}`);
  }
  await client.stop();
}

main().catch((error) => {
  console.error(error);
  process.exit(1);
});
