guide-title = User guide
guide-contents = Contents
