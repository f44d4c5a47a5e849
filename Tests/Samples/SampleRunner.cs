using System.Diagnostics;
using System.Text;

namespace AllocGen.Tests.Samples;

public sealed record SampleResult(int ExitCode, string Output, string Error)
{
    public void AssertFailedWith(string cause)
    {
        Assert.Equal(1, ExitCode);
        Assert.Contains(cause, Assert.Single(Error.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries)));
    }
}

/// <summary>Runs a sample program as a user would, in a scratch directory of its own.</summary>
public sealed class SampleRunner(string sample) : IDisposable
{
    private readonly DirectoryInfo _scratch = Directory.CreateTempSubdirectory();

    public void Write(string file, byte[] bytes) => File.WriteAllBytes(Path.Combine(_scratch.FullName, file), bytes);

    public byte[] Read(string file) => File.ReadAllBytes(Path.Combine(_scratch.FullName, file));

    public async Task<SampleResult> RunAsync(params string[] arguments)
    {
        var host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        using var process = Process.Start(new ProcessStartInfo(host, [Path.Combine(AppContext.BaseDirectory, sample + ".dll"), .. arguments])
        {
            WorkingDirectory = _scratch.FullName,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
        })!;
        try
        {
            var (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
            await process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(2));
            return new SampleResult(process.ExitCode, (await output).ReplaceLineEndings("\n"), await error);
        }
        finally
        {
            process.Kill(entireProcessTree: true);
        }
    }

    public void Dispose() => _scratch.Delete(recursive: true);
}
