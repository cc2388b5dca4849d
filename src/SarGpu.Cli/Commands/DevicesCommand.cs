using System.CommandLine;
using SarGpu.Cli.Options;
using SarGpu.Cli.Output;
using SarGpu.Cli.Shell;
using SarGpu.Compute.Backends;

namespace SarGpu.Cli.Commands;

internal sealed class DevicesCommand : SarCommand
{
    private readonly JsonOption json;

    public DevicesCommand()
        : base("devices", "Try each back end on a tiny case, and say which work here and why the others do not.") => json = new JsonOption(this);

    public override bool Computes => false;

    public override int Run(ParseResult args, RunContext context)
    {
        List<DeviceStatus> devices = DeviceSurvey.Run();
        using IBackend auto = BackendFactory.Open();
        json.Show(args, context, keys =>
        {
            keys.WriteString("auto", auto.Name);
            keys.WriteObjects("backends", devices, device =>
            {
                keys.WriteString("name", device.Backend);
                keys.WriteBoolean("available", device.Fault is null);
                if (device.Device is not null)
                {
                    keys.WriteNumber("index", device.Index);
                    keys.WriteString("device", device.Device);
                }

                if (device.Fault is not null)
                {
                    keys.WriteString("reason", device.Fault);
                }
            });
        }, printer =>
        {
            printer.Table(
                ["Back end", "Works", "Number", "Device"],
                devices.Select(device => new[] { device.Backend, device.Fault is null ? "yes" : "no", device.Device is null ? "" : $"{device.Index}", device.Device ?? "" }));
            devices.FindAll(device => device.Fault is not null).ForEach(device => printer.Line(device.Fault!));
            printer.Line($"--backend auto takes {auto.Name}.");
        });
        return ExitStatus.Done;
    }
}
