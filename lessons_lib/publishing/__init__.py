"""Other forms of the course, each made from the notebooks when it is asked for.

student_copy       what `lessons release` hands out
slides, heights    a lesson cut into slides
website, reference what `lessons site` builds
contents, links    which files and links each of those gets
mirror             writing them into a folder that may hold other things
"""
