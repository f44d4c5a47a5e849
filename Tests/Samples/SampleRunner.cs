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

    public void Write(string file, byte[] bytes) => File.WriteAllBytes(PathOf(file), bytes);

    public byte[] Read(string file) => File.ReadAllBytes(PathOf(file));

    public string PathOf(string file) => Path.Combine(_scratch.FullName, file);

    public Task<SampleResult> RunAsync(params string[] arguments) => RunAsync([], Encoding.UTF8, Command(arguments));

    /// <summary>Runs it from a Unix shell, with a file redirected to its standard input.</summary>
    public Task<SampleResult> RunFromFileAsync(string file, params string[] arguments) =>
        RunAsync([], Encoding.UTF8, ["sh", "-c", "exec \"$@\" < \"$0\"", file, .. Command(arguments)]);

    /// <summary>Runs it with these bytes as its standard input. Each byte of its output becomes one character.</summary>
    public Task<SampleResult> PipeAsync(byte[] input, params string[] arguments) => RunAsync(input, Encoding.Latin1, Command(arguments));

    private string[] Command(string[] arguments)
    {
        string host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        return [host, Path.Combine(AppContext.BaseDirectory, sample + ".dll"), .. arguments];
    }

    private async Task<SampleResult> RunAsync(byte[] input, Encoding encoding, string[] command)
    {
        using var process = Process.Start(new ProcessStartInfo(command[0], command[1..])
        {
            WorkingDirectory = _scratch.FullName,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = encoding,
        })!;
        try
        {
            var (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
            await process.StandardInput.BaseStream.WriteAsync(input);
            process.StandardInput.Close();
            await process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(2));
            var text = encoding == Encoding.Latin1 ? await output : (await output).ReplaceLineEndings("\n");
            return new SampleResult(process.ExitCode, text, await error);
        }
        finally
        {
            process.Kill(entireProcessTree: true);
        }
    }

    public void Dispose() => _scratch.Delete(recursive: true);
}
