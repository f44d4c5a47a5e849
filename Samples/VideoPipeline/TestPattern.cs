namespace VideoPipeline;

/// <summary>A grey ramp that scrolls upwards.</summary>
public sealed class TestPattern(int frames) : IVideoSource
{
    private int _frame;

    public VideoFormat Format { get; } = VideoFormat.Parse("W1280 H720 F30:1 Ip A1:1 C420jpeg");

    public bool MoveNext() => _frame++ < frames;

    public void ReadFrame(Span<byte> payload)
    {
        for (var row = 0; row < Format.Height; row++)
            payload.Slice(row * Format.Width, Format.Width).Fill((byte)(row + _frame));

        payload[(Format.Width * Format.Height)..].Fill(128);
    }
}
