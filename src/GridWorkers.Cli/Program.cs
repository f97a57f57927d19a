using System.Globalization;
using GridWorkers.Cli;
using GridWorkers.Cli.Output;

var profile = StartupProfile.Start(args);
CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
using var terminal = Terminal.Open();
using var shutdown = new Shutdown();
var exitCode = await CommandLine.RunAsync(args, terminal, shutdown.Requested);
profile?.Stop(isTypical: exitCode == 0);
return exitCode;
