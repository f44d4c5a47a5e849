using AllocGen;

namespace SharedFrames;

[SamplePool(Count = Frames, Size = FrameSize, Alignment = 64)]
public sealed partial class FramePool
{
    public const int Frames = 4;
    public const int FrameSize = 640 * 480;
}
