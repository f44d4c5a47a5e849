using System.Diagnostics;

namespace AllocGen.Tests.SharedMemory;

/// <summary>A running copy of the SharedMemoryPeer program.</summary>
internal sealed class Peer(params string[] arguments) : IDisposable
{
    private readonly Process _process = Process.Start(
        new ProcessStartInfo(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            [Path.Combine(AppContext.BaseDirectory, "SharedMemoryPeer.dll"), .. arguments])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        })!;

    public static string NewName() => $"test-{Guid.NewGuid():N}";

    public string ReadLine() => _process.StandardOutput.ReadLine() ?? throw new EndOfStreamException("The peer has exited.");

    public string Ask()
    {
        _process.StandardInput.WriteLine();
        return ReadLine();
    }

    public void Kill()
    {
        _process.Kill();
        _process.WaitForExit();
    }

    public void Finish()
    {
        _process.StandardInput.Close();
        _process.WaitForExit();
    }

    public void Dispose()
    {
        Finish();
        _process.Dispose();
    }
}
