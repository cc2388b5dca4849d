using System.CommandLine;
using System.Text.Json;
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
        json.Show(args, context, keys => WriteKeys(keys, devices, auto.Name), printer => Print(printer, devices, auto.Name));
        return ExitStatus.Done;
    }

    private static void WriteKeys(Utf8JsonWriter json, List<DeviceStatus> devices, string auto)
    {
        json.WriteString("auto", auto);
        json.WriteObjects("backends", devices, device =>
        {
            json.WriteString("name", device.Backend);
            json.WriteBoolean("available", device.Fault is null);
            if (device.Device is not null)
            {
                json.WriteNumber("index", device.Index);
                json.WriteString("device", device.Device);
            }

            if (device.Fault is not null)
            {
                json.WriteString("reason", device.Fault);
            }
        });
    }

    private static void Print(Printer printer, List<DeviceStatus> devices, string auto)
    {
        static string[] Row(DeviceStatus device) =>
            [device.Backend, device.Fault is null ? "yes" : "no", device.Device is null ? "" : $"{device.Index}", device.Device ?? ""];
        printer.Table(["Back end", "Works", "Number", "Device"], devices.Select(Row));
        devices.FindAll(device => device.Fault is not null).ForEach(device => printer.Line(device.Fault!));
        printer.Line($"--backend auto takes {auto}.");
    }
}
