namespace AllocGen;

/// <summary>A ready-made header for audio and video samples.</summary>
public record struct MediaHeader
{
    /// <summary>When the sample's presentation begins.</summary>
    public TimeSpan? StartTime { get; set; }

    /// <summary>When the sample's presentation ends.</summary>
    public TimeSpan? EndTime { get; set; }

    /// <summary>The position in the stream at which the sample begins, in the stream's own unit, such as frames.</summary>
    public long? MediaStart { get; set; }

    /// <summary>The position in the stream at which the sample ends.</summary>
    public long? MediaEnd { get; set; }

    /// <summary>Whether decoding can start at this sample.</summary>
    public bool IsSyncPoint { get; set; }

    /// <summary>Whether the sample follows a gap or a seek.</summary>
    public bool IsDiscontinuity { get; set; }

    /// <summary>Whether the sample is to be processed but not presented.</summary>
    public bool IsPreroll { get; set; }
}
