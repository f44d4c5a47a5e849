namespace VideoPipeline;

public interface IVideoSource
{
    VideoFormat Format { get; }

    /// <summary>Moves to the next frame, if there is one.</summary>
    bool MoveNext();

    /// <summary>Fills <paramref name="payload"/> with that frame's planes.</summary>
    void ReadFrame(Span<byte> payload);
}
