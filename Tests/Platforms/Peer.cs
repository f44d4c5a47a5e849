using System.Diagnostics;
using System.Globalization;

namespace AllocGen.Platforms;

/// <summary>A second process of this program. It answers each line of its input with one line, until that input ends.</summary>
internal sealed class Peer : IDisposable
{
    /// <summary>The first argument of a process that is a peer.</summary>
    public const string Role = "peer";

    public const byte ProducedByte = 7;

    private readonly Process _process;

    public Peer(string[] launcher, params string[] request)
    {
        string[] command = [.. launcher, Environment.ProcessPath!, Role, .. request];
        var start = new ProcessStartInfo(command[0], command[1..]) { RedirectStandardInput = true, RedirectStandardOutput = true };
        _process = Process.Start(start)!;
    }

    /// <summary>The peer's own side. A producer answers with its range, and a reader with the bytes that it sees.</summary>
    public static int Serve(string[] request)
    {
        if (request is ["produce", string produced])
        {
            using var segment = new SharedMemoryAllocator(produced, capacity: 4096);
            using BufferRef buffer = segment.Allocate(100, new AllocationOptions { Prefix = 64 });
            buffer.WritableSpan.Fill(ProducedByte);
            Expect.True(segment.TryLocate(buffer, out SharedRange range));
            while (Console.ReadLine() is not null)
                Console.WriteLine(Format(range));
            return 0;
        }

        if (request is ["read", string name, string location])
        {
            using SharedMemoryView view = SharedMemoryView.Open(name);
            using BufferRef buffer = view.Acquire(Parse(location));
            while (Console.ReadLine() is not null)
                Console.WriteLine(Convert.ToHexString(buffer.Span));
            return 0;
        }

        Console.Error.WriteLine("A peer takes 'produce NAME' or 'read NAME OFFSET+LENGTH'.");
        return 2;
    }

    public static string Format(SharedRange range) => $"{range.Offset}+{range.Length}";

    public static SharedRange Parse(string text)
    {
        string[] parts = text.Split('+');
        return new SharedRange(long.Parse(parts[0], CultureInfo.InvariantCulture), int.Parse(parts[1], CultureInfo.InvariantCulture));
    }

    public string Ask()
    {
        _process.StandardInput.WriteLine();
        return _process.StandardOutput.ReadLine() ?? throw new InvalidOperationException("The peer ended without an answer.");
    }

    /// <summary>Ends the peer's input, and expects it to exit with success.</summary>
    public void Finish()
    {
        _process.StandardInput.Close();
        _process.WaitForExit();
        Expect.Equal(0, _process.ExitCode);
    }

    public void Dispose()
    {
        // Without its input the peer exits by itself, and removes its segment.
        _process.StandardInput.Close();
        _process.Dispose();
    }
}
