using System.Globalization;
using GridWorkers.Cli;
using GridWorkers.Cli.Output;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
using var terminal = Terminal.Open();
using var shutdown = new Shutdown();
return await CommandLine.RunAsync(args, terminal, shutdown.Requested);
