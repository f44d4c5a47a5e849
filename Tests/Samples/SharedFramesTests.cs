namespace AllocGen.Tests.Samples;

public class SharedFramesTests
{
    [Fact]
    public async Task The_reader_gets_pooled_frames_in_place_and_the_rest_from_the_fallback()
    {
        using var sample = new SampleRunner("SharedFrames");
        var expected = "frames checked by the reader: 20\nread in place: 16\ncopied from the fallback: 4\nsamples outstanding: 0\n";
        Assert.Equal(new SampleResult(0, expected, ""), await sample.RunAsync("20"));
    }

    [Fact]
    public async Task A_reader_without_a_producer_says_so()
    {
        using var sample = new SampleRunner("SharedFrames");
        (await sample.RunAsync("--read", $"test-{Guid.NewGuid():N}")).AssertFailedWith("no shared segment");
    }
}
