using System.Globalization;
using System.Text;

namespace VideoPipeline;

/// <summary>What the header line of a YUV4MPEG2 stream says.</summary>
public sealed record VideoFormat(int Width, int Height, int FrameSize, TimeSpan FrameTime, ReadOnlyMemory<byte> HeaderLine)
{
    /// <summary>Room for 8K at 4:4:4. A few bytes of header must not be able to ask for any amount of memory.</summary>
    public const int MaxFrameSize = 128 << 20;

    /// <param name="tags">The header line after its first word.</param>
    public static VideoFormat Parse(string tags)
    {
        var words = tags.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        string? Tag(char letter) => words.LastOrDefault(word => word[0] == letter)?[1..];

        var width = Number(Tag('W'), "width (W)");
        var height = Number(Tag('H'), "height (H)");
        var halfWidth = ((long)width + 1) / 2;
        var chromaPlane = (Tag('C') ?? "420") switch
        {
            "420" or "420jpeg" or "420mpeg2" or "420paldv" => halfWidth * (((long)height + 1) / 2),
            "422" => halfWidth * height,
            "444" => (long)width * height,
            "mono" => 0,
            var other => throw new InvalidDataException(
                $"The colour space '{Printable(other)}' is not 8-bit 4:2:0, 4:2:2, 4:4:4 or mono. "
                + "Convert the video with ffmpeg -pix_fmt yuv420p."),
        };

        var size = ((Int128)width * height) + (2 * (Int128)chromaPlane);
        if (size > MaxFrameSize)
            throw new InvalidDataException(
                $"A frame of {width}x{height} takes {size} bytes, past the limit of {MaxFrameSize} (128 MiB). Scale the video down.");

        byte[] firstLine = Encoding.Latin1.GetBytes($"YUV4MPEG2 {string.Join(' ', words)}\n");
        return new VideoFormat(width, height, (int)size, FrameTimeOf(Tag('F')), firstLine);
    }

    private static TimeSpan FrameTimeOf(string? rate)
    {
        if (rate is null or "0:0")
            return TimeSpan.FromSeconds(1.0 / 25); // The rate is unknown.

        var parts = rate.Split(':', 2);
        var seconds = (double)Number(parts.ElementAtOrDefault(1), "frame rate denominator (F)") / Number(parts[0], "frame rate (F)");
        return seconds <= 3600
            ? TimeSpan.FromSeconds(seconds)
            : throw new InvalidDataException($"The frame rate {rate} is below the limit of one frame an hour.");
    }

    private static int Number(string? text, string what) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) && number > 0
            ? number
            : throw new InvalidDataException(text is null
                ? $"The header gives no {what}."
                : $"The header's {what} is '{Printable(text)}', not a whole number from 1 to {int.MaxValue}.");

    private static string Printable(string text) => string.Concat(text.Take(40).Select(letter => char.IsControl(letter) ? '?' : letter));
}
