using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace SarGpu.Tests.Batches;

/// <summary>A real Slurm with two nodes on loopback. It has its own key, ports and folder, and stops only the processes that it started.</summary>
internal sealed class SlurmCluster : IDisposable
{
    public const int MaxArraySize = 4;

    /// <summary>One of loopback's, but none that a host's name usually has, so that a test can tell where it came from.</summary>
    public const string Address = "127.0.0.77";

    private static readonly string[] Programs = ["/usr/sbin/munged", "/usr/sbin/mungekey", "/usr/sbin/slurmctld", "/usr/sbin/slurmd", "/usr/bin/sbatch"];

    private readonly Scratch scratch;
    private readonly Stack<Process> daemons = [];

    public SlurmCluster()
    {
        Needs.That(Programs.All(File.Exists), "Debian's slurmctld, slurmd, slurm-client and munge");
        Processes.Need("scancel");
        Processes.Need("ss");
        Needs.That(Processes.Run(AsLoopbackHost("hostname")).Out.Trim() == Address, "Debian's libnss-wrapper");
        scratch = new Scratch();
    }

    public void Start()
    {
        File.WriteAllText(scratch["slurm.conf"], Configuration());
        Run("/usr/sbin/mungekey", "--create", $"--keyfile={scratch["key"]}").Succeeded();
        StartDaemon(
            "/usr/sbin/munged", "--foreground", "--force", $"--key-file={scratch["key"]}", $"--socket={scratch["munge"]}",
            $"--pid-file={scratch["munge.pid"]}", $"--seed-file={scratch["munge.seed"]}");
        Await(() => File.Exists(scratch["munge"]), "munged");
        StartDaemon(AsLoopbackHost("/usr/sbin/slurmctld", "-D"));
        StartDaemon(AsLoopbackHost("/usr/sbin/slurmd", "-D", "-N", "one"));
        StartDaemon(AsLoopbackHost("/usr/sbin/slurmd", "-D", "-N", "two"));
        Await(() => Run("sinfo", "--noheader", "--format=%D %t").Out.Trim() == "2 idle", "two idle nodes");
        Assert.Equal([Address, Address, Address], ListeningAddresses());
    }

    /// <summary>Runs a program that knows this cluster and no other.</summary>
    public Outcome Run(params string[] words) => Describe(words).Run();

    public void AwaitEmptyQueue() => Await(() => Run("squeue", "--noheader").Succeeded().Out.Length == 0, "an empty queue");

    public void Dispose()
    {
        try
        {
            // Jobs are not the daemons' children, and would outlive them.
            if (daemons.Count == 4 && daemons.All(daemon => !daemon.HasExited))
            {
                Run("scancel", "--me");
                AwaitEmptyQueue();
            }
        }
        finally
        {
            foreach (Process daemon in daemons)
            {
                daemon.Kill(entireProcessTree: true);
                daemon.WaitForExit();
                daemon.Dispose();
            }

            scratch.Dispose();
        }
    }

    /// <summary>Slurm listens either everywhere or at the address of the host's name, so its daemons are told that the name is our address.</summary>
    private static string[] AsLoopbackHost(params string[] words) => ["env", "LD_PRELOAD=libnss_wrapper.so", $"NSS_WRAPPER_HOSTNAME={Address}", .. words];

    private static int[] FreePorts(int count)
    {
        TcpListener[] listeners = [.. Enumerable.Range(0, count).Select(_ => new TcpListener(IPAddress.Parse(Address), 0))];
        Array.ForEach(listeners, listener => listener.Start());
        int[] ports = Array.ConvertAll(listeners, listener => ((IPEndPoint)listener.LocalEndpoint).Port);
        Array.ForEach(listeners, listener => listener.Dispose());
        return ports;
    }

    /// <summary>Of every TCP and UDP socket on which one of the daemons listens.</summary>
    private IEnumerable<string> ListeningAddresses() =>
        from line in Processes.Run("ss", "--listening", "--tcp", "--udp", "--numeric", "--processes").Succeeded().Out.Split('\n')
        where daemons.Any(daemon => line.Contains($"pid={daemon.Id},", StringComparison.Ordinal))
        let local = line.Split(' ', StringSplitOptions.RemoveEmptyEntries)[4]
        select local[..local.LastIndexOf(':')];

    private ProcessStartInfo Describe(string[] words)
    {
        ProcessStartInfo start = Processes.Describe(words);
        start.Environment["SLURM_CONF"] = scratch["slurm.conf"];
        return start;
    }

    private void StartDaemon(params string[] words) =>
        daemons.Push(Process.Start(Describe(["sh", "-c", "exec \"$@\" >>\"$0\" 2>&1", scratch["daemons.log"], .. words])));

    private void Await(Func<bool> condition, string what) => Processes.Await(
        () => daemons.Any(daemon => daemon.HasExited)
            ? throw new InvalidOperationException($"A daemon ended:\n{File.ReadAllText(scratch["daemons.log"])}") : condition(),
        what,
        pollMs: 100);

    private string Configuration()
    {
        int[] ports = FreePorts(3);
        return $"""
            ClusterName=sargpu-test
            SlurmctldHost=localhost({Address})
            SlurmctldPort={ports[0]}
            CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
            SlurmUser={Environment.UserName}
            SlurmdUser={Environment.UserName}
            AuthInfo=socket={scratch["munge"]}
            StateSaveLocation={scratch["state"]}
            SlurmctldPidFile={scratch["slurmctld.pid"]}
            SlurmdSpoolDir={scratch["spool-%n"]}
            SlurmdPidFile={scratch["slurmd-%n.pid"]}
            SlurmdParameters=config_overrides
            ProctrackType=proctrack/linuxproc
            TaskPlugin=task/none
            MailProg=/bin/true
            SelectType=select/cons_tres
            SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
            MaxArraySize={MaxArraySize}
            NodeName=one NodeHostname=localhost NodeAddr={Address} Port={ports[1]} CPUs=1 RealMemory=2048
            NodeName=two NodeHostname=localhost NodeAddr={Address} Port={ports[2]} CPUs=1 RealMemory=2048
            PartitionName=test Nodes=one,two Default=YES State=UP

            """;
    }
}
