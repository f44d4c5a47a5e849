using System.Security.Cryptography;
using System.Text;
using VideoPipeline;

namespace AllocGen.Tests.Samples;

public sealed class VideoPipelineTests : IDisposable
{
    private const int Frames = 30;

    private readonly SampleRunner _sample = new("VideoPipeline");

    public void Dispose() => _sample.Dispose();

    [Theory]
    [InlineData("W4 H2", 8, 12)]
    [InlineData("W5 H3 F30000:1001 Ip A1:1 C420jpeg XYSCSS=420JPEG XCOLORRANGE=FULL", 15, 27)]
    [InlineData("W5 H3 F0:0 C420mpeg2", 15, 27)]
    [InlineData("C422 H3 W5 F25:1", 15, 33)]
    [InlineData("W5 H3 F25:1 C444", 15, 45)]
    [InlineData("W1 H1 F25:1 Cmono", 1, 1)]
    public async Task It_hashes_untouched_frames_and_writes_drawn_ones(string tags, int lumaSize, int frameSize)
    {
        var (video, payloads) = Video(tags, frameSize, frameLine: "FRAME Ip Xnote=1\n");
        using var output = new MemoryStream();
        var (frames, copies, sha256) = await RunPipelineAsync(video, output);
        Assert.Equal((Frames, Sha256Of(payloads)), (frames, sha256));
        Assert.InRange(copies, 0, Frames);

        output.Position = 0;
        var written = new Y4mReader(output);
        foreach (var (number, original) in payloads.Index())
        {
            var (expected, actual) = (original.ToArray(), new byte[frameSize]);
            for (var pixel = number % written.Format.Width; pixel < lumaSize; pixel += written.Format.Width)
                expected[pixel] = 235;

            Assert.True(written.MoveNext());
            written.ReadFrame(actual);
            Assert.Equal(expected, actual);
        }

        Assert.False(written.MoveNext());
    }

    [Fact]
    public async Task A_file_cut_anywhere_but_between_frames_is_an_error()
    {
        var (video, _) = Video("W2 H2 Cmono", 4);
        const int header = 22, frame = 10;
        for (var length = 0; length < header + (9 * frame); length++)
        {
            var running = RunPipelineAsync(video[..length], Stream.Null);
            if (length >= header && (length - header) % frame == 0)
                Assert.Equal((length - header) / frame, (await running).Frames);
            else
                Assert.Contains(length == 0 ? "empty" : "truncated", (await Assert.ThrowsAsync<InvalidDataException>(() => running)).Message);
        }
    }

    [Theory]
    [InlineData("RIFF....AVI ", "not YUV4MPEG2")]
    [InlineData("YUV4MPEG22 W2 H2\n", "not YUV4MPEG2")]
    [InlineData("YUV4MPEG2 H2\n", "no width")]
    [InlineData("YUV4MPEG2 W0 H2\n", "width (W) is '0'")]
    [InlineData("YUV4MPEG2 W2 H-2\n", "height (H) is '-2'")]
    [InlineData("YUV4MPEG2 W2 H2\r\n", "height (H) is '2?'")]
    [InlineData("YUV4MPEG2 W2 H2 F25:0\n", "frame rate")]
    [InlineData("YUV4MPEG2 W2 H2 F1:2147483647\n", "frame rate")]
    [InlineData("YUV4MPEG2 W2 H2 C420p10\n", "'420p10' is not 8-bit")]
    [InlineData("YUV4MPEG2 W65536 H65536 Cmono\n", "past the limit")]
    [InlineData("YUV4MPEG2 W2147483647 H2147483647 C444\n", "past the limit")]
    [InlineData("YUV4MPEG2 W1 H1 Cmono\nFRAME\nxxFRAME\nx", "frame 2 does not start with FRAME")]
    public async Task A_bad_file_is_refused_with_its_cause(string content, string cause) =>
        Assert.Contains(cause, (await Assert.ThrowsAsync<InvalidDataException>(() => RunPipelineAsync(Encoding.ASCII.GetBytes(content), Stream.Null))).Message);

    [Fact]
    public async Task An_output_that_fills_up_stops_the_reader_and_strands_no_frame()
    {
        using var small = new MemoryStream(new byte[50]);
        await Assert.ThrowsAsync<NotSupportedException>(() => RunPipelineAsync(Video("W2 H2 Cmono", 4).Video, small));
    }

    [Fact]
    public async Task The_program_runs_a_test_pattern_when_given_nothing()
    {
        var result = await _sample.RunAsync();
        Assert.Equal(0, result.ExitCode);
        Assert.Matches(@"^frames: 600\nframes per second: \d+\ncopies made: \d+\nGC bytes per frame: \d+\nSHA-256: [0-9a-f]{64}\n$", result.Output);
    }

    [Fact]
    public async Task The_program_converts_a_file_and_reports_failure_in_one_line()
    {
        var (video, payloads) = Video("W5 H3", 27);
        _sample.Write("in.y4m", video);
        _sample.Write("cut.y4m", video[..^1]);

        (await _sample.RunAsync("cut.y4m", "out.y4m")).AssertFailedWith("frame 30 has 26 of its 27 bytes");
        (await _sample.RunAsync("missing.y4m", "out.y4m")).AssertFailedWith("missing.y4m");
        Assert.Contains(Sha256Of(payloads), (await _sample.RunAsync("in.y4m", "out.y4m")).Output);
        Assert.Equal(video.Length, _sample.Read("out.y4m").Length);
    }

    [Fact]
    public async Task A_dash_is_standard_input_or_output_and_the_report_stays_out_of_the_video()
    {
        var (video, payloads) = Video("W5 H3", 27);
        var toFile = await _sample.PipeAsync(video, "-", "out.y4m");
        var piped = await _sample.PipeAsync(video, "-", "-");

        Assert.Contains(Sha256Of(payloads), toFile.Output);
        Assert.Contains(Sha256Of(payloads), piped.Error);
        Assert.Equal(_sample.Read("out.y4m"), Encoding.Latin1.GetBytes(piped.Output));
        Assert.Equal(video.Length, piped.Output.Length);
        Assert.False(File.Exists(_sample.PathOf("-")));
    }

    [Fact]
    public async Task One_file_as_input_and_output_is_refused_and_left_whole()
    {
        var (video, _) = Video("W5 H3", 27);
        _sample.Write("in.y4m", video);
        (await _sample.RunAsync("in.y4m", "./in.y4m")).AssertFailedWith("IN and OUT are the same file");

        // Making a link needs a privilege on Windows.
        if (!OperatingSystem.IsWindows())
        {
            Directory.CreateSymbolicLink(_sample.PathOf("here"), ".");
            (await _sample.RunAsync("in.y4m", "here/in.y4m")).AssertFailedWith("IN and OUT are the same file");
        }

        Assert.Equal(video, _sample.Read("in.y4m"));
    }

    [LinuxFact]
    public async Task Nor_is_a_file_emptied_that_the_shell_redirects_to_the_input()
    {
        var (video, _) = Video("W5 H3", 27);
        _sample.Write("in.y4m", video);

        (await _sample.RunFromFileAsync("in.y4m", "-", "in.y4m")).AssertFailedWith("IN and OUT are the same file");
        Assert.Equal(video, _sample.Read("in.y4m"));
    }

    private static string Sha256Of(byte[][] payloads) => Convert.ToHexStringLower(SHA256.HashData([.. payloads.SelectMany(bytes => bytes)]));

    private static (byte[] Video, byte[][] Payloads) Video(string tags, int frameSize, string frameLine = "FRAME\n")
    {
        var random = new Random(frameSize);
        var payloads = Enumerable.Range(0, Frames).Select(_ => random.GetItems<byte>("\0\n FRAME"u8, frameSize)).ToArray();
        return ([.. Encoding.ASCII.GetBytes($"YUV4MPEG2 {tags}\n"), .. payloads.SelectMany(bytes => Encoding.ASCII.GetBytes(frameLine).Concat(bytes))], payloads);
    }

    private static async Task<(long Frames, long Copies, string Sha256)> RunPipelineAsync(byte[] video, Stream output)
    {
        var source = new Y4mReader(new MemoryStream(video));
        using var pool = new FramePool(new PoolProperties(Pipeline.FramesInFlight, source.Format.FrameSize));
        try
        {
            return await Pipeline.RunAsync(pool, source, output).WaitAsync(TimeSpan.FromMinutes(1));
        }
        finally
        {
            Assert.Equal(0, pool.OutstandingCount);
        }
    }
}
