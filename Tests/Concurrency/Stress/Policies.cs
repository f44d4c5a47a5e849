namespace AllocGen.Tests;

[SamplePool]
internal sealed partial class PlainPool;

[SamplePool(Zero = Zeroing.OnRelease, TrackLeaks = true)]
internal sealed partial class ScrubbedPool;

[BufferManager(MaxBytes = Budget, MaxRetainedBytes = Retained)]
internal sealed partial class TightManager
{
    public const int Budget = 8192;
    public const int Retained = 4096;
}

[BufferManager]
internal sealed partial class RoomyManager;
