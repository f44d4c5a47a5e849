using System.Text;

namespace VideoPipeline;

/// <summary>Reads YUV4MPEG2: a header line, and then for each frame a FRAME line and its planes. A frame's own tags are skipped.</summary>
public sealed class Y4mReader : IVideoSource
{
    private readonly Stream _input;
    private readonly byte[] _line = new byte[64 << 10];
    private long _frame;

    public Y4mReader(Stream input)
    {
        _input = input;
        if (!TryReadLine("YUV4MPEG2"u8, out var tags))
            throw new InvalidDataException("The input is empty.");

        Format = VideoFormat.Parse(Encoding.Latin1.GetString(tags));
    }

    public VideoFormat Format { get; }

    private string Place => _frame == 0 ? "the header" : $"frame {_frame}";

    public bool MoveNext()
    {
        _frame++;
        return TryReadLine("FRAME"u8, out _);
    }

    public void ReadFrame(Span<byte> payload)
    {
        var read = _input.ReadAtLeast(payload, payload.Length, throwOnEndOfStream: false);
        if (read < payload.Length)
            throw new InvalidDataException($"The input is truncated: {Place} has {read} of its {payload.Length} bytes.");
    }

    /// <returns>False if the input has ended before the line.</returns>
    private bool TryReadLine(ReadOnlySpan<byte> keyword, out ReadOnlySpan<byte> tags)
    {
        tags = default;
        for (var length = 0; length < _line.Length; length++)
        {
            var next = _input.ReadByte();
            if (next < 0)
                return length == 0 ? false : throw new InvalidDataException($"The input is truncated in the first line of {Place}.");

            if (length < keyword.Length ? next != keyword[length] : length == keyword.Length && next is not (' ' or '\n'))
            {
                throw new InvalidDataException(_frame == 0
                    ? "The input is not YUV4MPEG2 video. Convert it with: ffmpeg -i INPUT -pix_fmt yuv420p IN.y4m"
                    : $"The input is damaged: {Place} does not start with FRAME.");
            }

            if (next == '\n')
            {
                tags = _line.AsSpan(keyword.Length..length);
                return true;
            }

            _line[length] = (byte)next;
        }

        throw new InvalidDataException(
            $"The input is damaged: the first line of {Place} is longer than the limit of {_line.Length} bytes.");
    }
}
