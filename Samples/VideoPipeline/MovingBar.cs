namespace VideoPipeline;

public static class MovingBar
{
    private const byte White = 235;

    /// <summary>Draws an upright bar into the luma plane, a little further right in each frame.</summary>
    public static void Draw(Span<byte> frame, VideoFormat format, long frameNumber)
    {
        var left = (int)(frameNumber * Math.Max(format.Width / 128, 1) % format.Width);
        var width = Math.Min(Math.Max(format.Width / 16, 1), format.Width - left);
        for (var row = 0; row < format.Height; row++)
            frame.Slice((row * format.Width) + left, width).Fill(White);
    }
}
